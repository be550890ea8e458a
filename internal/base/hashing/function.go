package hashing

import (
	"hash/maphash"
	"unsafe"

	"github.com/zeebo/xxh3"

	"github.com/aviary/aviary/internal/base/fields"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/text"
)

// A Method is a way of hashing keys.
type Method uint8

const (
	byRuntime      Method = iota
	byRuntimeMixed        // for a Seed, or for keys that hold interfaces
	ByWord                // [Function.Word] of [WordOf]
	ByPair                // [Function.Pair] of [PairOf]
	ByText                // [Function.Short] or [Function.Long]
	byPieces              // the same results as ByWord or ByPair, from a key read piece by piece
	byXXH3
	byFields
	ByUser
)

// A Function is one hash function, all 64 bits of whose result are fit for use. It
// never changes, and may be copied.
type Function struct {
	key0, key1 uint64
	seed       maphash.Seed // zero if maphash is not used
	keys       *Keys
	method     Method
}

// Method returns the way in which f hashes.
func (f *Function) Method() Method { return f.method }

// Secrets returns the keys that Word gives to Mix.
func (f *Function) Secrets() (key0, key1 uint64) { return f.key0, f.key1 }

// Costly reports whether f takes more than a few multiplications, or reads memory that a
// key points to.
func (f *Function) Costly() bool { return f.method != ByWord && f.method != ByPair }

// Infallible reports whether f is sure not to panic, and its keys to equal themselves.
func (f *Function) Infallible() bool { return f.method-ByWord < ByUser-ByWord }

// Word hashes one word.
func (f *Function) Word(x uint64) uint64 { return Mix(x, f.key0, f.key1) }

// Pair hashes two words. It is Mix with one in each operand, where a secret hides it.
func (f *Function) Pair(a, b uint64) uint64 { return Mix(a, f.key0, b^f.key1) }

// Short hashes a string of up to text.MaxShort bytes.
func (f *Function) Short(k text.Key) uint64 { return f.Pair(k.A, k.B) }

// maxMedium is the length past which a string goes to maphash or XXH3.
const maxMedium = 32

// Long hashes a longer string.
func (f *Function) Long(s string) (hash uint64) {
	inline.Do1(func() {
		if n := len(s); n <= maxMedium {
			// The first two words and the last two may overlap. Each has its own secret, or keys
			// with their words exchanged would collide.
			p := unsafe.Pointer(unsafe.StringData(s))
			head := fold(text.Load64(p, 0)^f.key0, text.Load64(p, 8)^f.key1)
			tail := fold(text.Load64(p, n-16)^(f.key0+f.key1), text.Load64(p, n-8)^(f.key0-f.key1))
			hash = fold(head^tail+uint64(n), Golden)
		} else if f.seed == (maphash.Seed{}) {
			hash = xxh3.HashStringSeed(s, f.key0)
		} else if SoundComparable { // a little faster than maphash.String
			hash = maphash.Comparable(f.seed, s)
		} else {
			hash = maphash.String(f.seed, s)
		}
	})
	return hash
}

// Text hashes a string of any length.
func (f *Function) Text(s string) uint64 {
	if len(s) > text.MaxShort {
		return f.Long(s)
	}
	return f.Short(text.Short(s))
}

// Of returns the hash of key. It does not make strings in key escape, so it allocates
// copies of them for a user's function. See also OfKept.
func Of[K comparable](f *Function, key K) uint64 {
	if unsafe.Sizeof(key) <= 8 && f.method == ByWord {
		return f.Word(WordOf(key))
	}
	switch f.method {
	case byRuntime, byRuntimeMixed:
		var hash uint64
		if SoundComparable {
			hash = maphash.Comparable(f.seed, key)
		} else {
			hash = byReflection(f.seed, key)
		}
		if f.method == byRuntimeMixed {
			hash = f.mixTypes(hash, unsafe.Pointer(&key))
		}
		return hash
	case ByUser:
		return f.Word(callUser(f.keys, key))
	}
	return f.at(unsafe.Pointer(&key))
}

// OfKept is Of for a key that a table holds or is about to, whose strings are on the
// heap in any case. It never allocates.
func OfKept[K comparable](f *Function, key K) uint64 {
	if f.method == ByUser {
		return f.Word(userOf[K](f.keys)(key))
	}
	return Of(f, key)
}

// Hashable reports true, or else panics as a built-in map would on the key.
//
//go:noinline
func Hashable[K comparable](key K) bool {
	Of(&Function{seed: processSeed}, key)
	return true
}

// at returns the hash of the key at p, by any method that needs no typed code.
func (f *Function) at(p unsafe.Pointer) uint64 {
	switch f.method {
	case ByText:
		return f.Text(*(*string)(p))
	case byXXH3:
		return xxh3.HashStringSeed(*(*string)(p), f.key0)
	case byFields:
		return f.hashFields(p)
	}
	return f.Pair(f.keys.pack(p))
}

func (f *Function) hashFields(p unsafe.Pointer) uint64 {
	hash := f.key0
	for i := range f.keys.plan {
		if field := &f.keys.plan[i]; field.Kind == fields.String || field.Kind == fields.Bytes {
			hash = xxh3.HashStringSeed(field.Text(p), hash)
		} else {
			hash = Mix(field.Word(p), hash, f.key1)
		}
	}
	return hash
}

// mixTypes finishes the runtime's hash of the key at p.
//
// The runtime hashes an interface's value and not its type, so int(0) and uint(0) collide
// under every seed, and so do all 4,096 ways to fill a [6]any with four such zeros.
// Interfaces are equal only if their first words are, which name their types.
func (f *Function) mixTypes(hash uint64, p unsafe.Pointer) uint64 {
	if len(f.keys.interfaces) == 0 {
		return f.Word(hash)
	}
	for _, offset := range f.keys.interfaces {
		hash = f.Word(hash ^ uint64(*(*uintptr)(unsafe.Add(p, offset))))
	}
	return hash
}
