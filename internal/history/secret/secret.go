// Package secret is the randomness of the weakly history-independent packages.
//
// Each draw comes from crypto/rand, and nothing is buffered. From the state of
// an ordinary generator an observer could run it backwards, recover every draw,
// and undo the shuffles that hide the order of insertion.
package secret

import (
	crand "crypto/rand"
	"encoding/binary"
	"math/rand/v2"
)

var generator = rand.New(system{}) // a Rand has no state besides its source

type system struct{}

func (system) Uint64() uint64 {
	var b [8]byte
	crand.Read(b[:]) // documented never to fail
	return binary.LittleEndian.Uint64(b[:])
}

// Uint64 returns a uniform word.
func Uint64() uint64 { return generator.Uint64() }

// IntN returns a uniform number from 0 to n-1.
func IntN(n int) int { return generator.IntN(n) }

// Substitute makes every draw come from source until restore is called. It is
// for tests, and must not run beside a draw.
func Substitute(source rand.Source) (restore func()) {
	previous := generator
	generator = rand.New(source)
	return func() { generator = previous }
}
