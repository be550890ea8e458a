// Package client uses package cuckoo as a user's package would.
package client

import "github.com/aviary/aviary/cuckoo"

var (
	Ints    cuckoo.Map[uint64, uint32]
	Strings cuckoo.Map[string, uint32]
	Seen    cuckoo.Set[uint64]
	Words   cuckoo.StringMap[uint32]
)

// Hits should have each method inlined.
func Hits(keys []uint64) (sum uint32) {
	for _, key := range keys {
		n, _ := Ints.Lookup(key)
		sum += n + Ints.Get(key)
		if Seen.Contains(key) {
			sum++
			Ints.Insert(key, *Ints.Ref(key))
		}
	}
	return sum
}

// HitsOfStrings should have each method inlined.
func HitsOfStrings(key []byte) uint32 {
	a, _ := Strings.Lookup(string(key))
	b, _ := Words.LookupBytes(key)
	return a + b + Words.Get("") + *Strings.Ref("") + *Words.RefBytes(key)
}
