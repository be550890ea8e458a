package hashfn

import (
	"github.com/zeebo/xxh3"

	"github.com/aviary/aviary/internal/hashing"
)

// A Func hashes keys. It must give equal keys equal results, every time, and
// be safe to call from several goroutines. It need not spread its results
// well, since dictionaries mix them unless their Config says otherwise.
//
// A Func must not keep a string from its argument after it returns: so that
// Lookup(string(b)) need not allocate, the bytes may be on the caller's stack.
// Use [strings.Clone] to keep one.
type Func[K any] func(K) uint64

// A Family draws the member that a seed selects. A dictionary may draw several,
// and never passes the zero Seed.
type Family[K any] func(Seed) Func[K]

// Default draws the hash that a dictionary uses when its Config names none. It
// accepts any comparable key, and panics on an unhashable interface value.
//
// Integers take two multiplications. With a zero seed every other key goes
// through [hash/maphash]. With any other seed, booleans, strings, and arrays
// and structs of those and of integers hash the same in every process and on
// every architecture, strings by XXH3; the remaining types hash the same only
// within one process.
func Default[K comparable](seed Seed) Func[K] {
	source := hashing.NewSource(seed, Family[K](nil))
	hasher := source.Draw(0)
	return hasher.Hash
}

// XXH3 draws the 64-bit XXH3 hash of a string. It is fast, but not proof
// against keys chosen to collide, even if the seed is secret.
func XXH3[K ~string](seed Seed) Func[K] {
	word := hashing.Seed(seed).OrNew().Word("XXH3", 0)
	return func(key K) uint64 { return xxh3.HashStringSeed(string(key), word) }
}
