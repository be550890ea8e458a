package measure

import (
	"encoding/binary"
	"math/rand/v2"
	"strings"
)

// Keys is a type of key, and the way to make them.
type Keys[K comparable] struct {
	Name string

	// Make returns the keys with the given numbers. Different numbers give
	// different keys, and each call returns fresh copies.
	Make func(numbers []int) []K
}

// scramble is a permutation that makes consecutive numbers look random.
func scramble(i int) uint64 {
	x := (uint64(i) + 1) * 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// KeysOf returns the keys that an injective function makes of random words.
func KeysOf[K comparable](name string, key func(uint64) K) Keys[K] {
	return Keys[K]{name, func(numbers []int) []K {
		keys := make([]K, len(numbers))
		for i, n := range numbers {
			keys[i] = key(scramble(n))
		}
		return keys
	}}
}

// Uint64s are random integers.
var Uint64s = KeysOf("uint64", func(x uint64) uint64 { return x })

// Strings are 8 to 32 bytes long, the first 8 of them random.
var Strings = Keys[string]{"string", func(numbers []int) []string {
	const filler = "abcdefghijklmnopqrstuvwx"
	var text strings.Builder
	text.Grow(len(numbers) * (8 + len(filler)))
	keys := make([]string, len(numbers))
	for i, n := range numbers {
		x, start := scramble(n), text.Len()
		text.Write(binary.LittleEndian.AppendUint64(nil, x))
		text.WriteString(filler[:x%uint64(len(filler)+1)])
		keys[i] = text.String()[start:]
	}
	return keys
}}

// Named returns the same keys under another name.
func (k Keys[K]) Named(name string) Keys[K] { return Keys[K]{name, k.Make} }

// Range returns the keys numbered from lo up to hi.
func (k Keys[K]) Range(lo, hi int) []K {
	numbers := make([]int, hi-lo)
	for i := range numbers {
		numbers[i] = lo + i
	}
	return k.Make(numbers)
}

// Queries is the length of a list of queries: too long for a branch predictor
// to learn.
const Queries = 1 << 20

// Sample returns Queries keys drawn at random from those numbered below n.
func (k Keys[K]) Sample(n int) []K {
	r := rand.New(rand.NewPCG(1, uint64(n)))
	numbers := make([]int, Queries)
	for i := range numbers {
		numbers[i] = r.IntN(n)
	}
	return k.Make(numbers)
}
