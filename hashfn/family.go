package hashfn

import (
	"github.com/aviary/aviary/internal/base/hashing"
)

// A Func hashes keys. It must give equal keys equal results, every time, and
// be safe to call from several goroutines. It need not spread its results
// well, since dictionaries mix them unless their Config says otherwise.
//
// It may do anything with its argument. So that it can, Lookup and Delete give it
// copies of the strings in a key, and allocate to do so. The functions of this
// package need no copies.
type Func[K any] func(K) uint64

// A Family draws the member that a seed selects. A dictionary may draw several,
// and never passes the zero Seed.
type Family[K any] func(Seed) Func[K]

// Default draws a fast hash for any comparable key. It panics on an unhashable
// interface value.
//
// Integers take two multiplications. With a zero seed every other key goes
// through [hash/maphash]. With any other seed, booleans, strings, and arrays
// and structs of those and of integers hash the same in every process and on
// every architecture, strings by XXH3; the remaining types hash the same only
// within one process.
//
// A dictionary never passes the zero seed. So Default as a Config's Hash means XXH3
// for strings and byte arrays, where a nil Hash and no Seed mean [hash/maphash].
func Default[K comparable](seed Seed) Func[K] {
	source := hashing.NewSource(seed, Family[K](nil))
	return hashing.Func(new(source.Draw(0)))
}

// XXH3 draws the 64-bit XXH3 hash of a string. It is fast, but not proof
// against keys chosen to collide, even if the seed is secret.
func XXH3[K ~string](seed Seed) Func[K] {
	return hashing.Func(hashing.XXH3[K](hashing.Seed(seed).OrNew().Word("XXH3", 0)))
}
