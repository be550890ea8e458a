// Package client uses package concurrent as a user's package would.
package client

import "github.com/aviary/aviary/concurrent"

var (
	Ints    concurrent.Map[uint64, uint32]
	Strings concurrent.Map[string, uint32]
)

// Hits should have Lookup inlined.
func Hits(n uint64, s string) uint32 {
	a, _ := Ints.Lookup(n)
	b, _ := Strings.Lookup(s)
	return a + b
}
