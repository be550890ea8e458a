// Package hashing turns a Config's Seed and Hash into the function that a
// dictionary calls, choosing the fastest one that keeps the promises about
// seeds:
//
//	key                                 no Seed    Seed
//	integer                             Mix        Mix
//	string                              maphash    XXH3
//	bool, or array or struct of those   maphash    Mix and XXH3, field by field
//	any other                           maphash    maphash, then Mix
//
// A function from DrawQuick gives strings of up to 15 bytes to HashShort instead.
// A user's hash may be as weak as the identity, so its result is mixed.
package hashing

import (
	"hash/maphash"
	"math/bits"
	"unsafe"

	"github.com/zeebo/xxh3"

	"github.com/aviary/aviary/internal/base/fields"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/text"
)

type method uint8

const (
	byRuntime method = iota
	byBits
	byNarrowInt
	byXXH3
	byFields
	byRuntimeMixed
	byUser
)

// A Hasher is one hash function, all 64 bits of whose result are fit for use.
// It comes from [Source.Draw], never changes, and may be copied.
type Hasher[K comparable] struct {
	Params
	plan *fields.Plan[K]
	user func(K) uint64 // may keep its argument
	lend func(K) uint64 // user, made safe for a key whose strings are on the stack
}

// Inline reports whether HashInline may stand in for Hash. The two together
// exceed the compiler's budget for inlining, so a hot path spells out
//
//	if h.Inline() {
//		hash = h.HashInline(key)
//	} else {
//		hash = h.Hash(key)
//	}
func (h *Hasher[K]) Inline() bool {
	var key K
	return unsafe.Sizeof(key) <= 8 && h.method == byBits
}

// HashInline hashes an integer key without a call. The size is a constant in
// each instantiation, so one case remains.
func (h *Hasher[K]) HashInline(key K) uint64 {
	var x uint64
	switch p := unsafe.Pointer(&key); unsafe.Sizeof(key) {
	case 8:
		x = *(*uint64)(p)
	case 4:
		x = uint64(*(*uint32)(p))
	case 2:
		x = uint64(*(*uint16)(p))
	case 1:
		x = uint64(*(*uint8)(p))
	}
	// This is Mix, which inlined here would exceed the budget.
	hi, lo := bits.Mul64(x^h.key0, h.key1)
	hi, lo = bits.Mul64(hi^lo, Golden)
	return hi ^ lo
}

// Keys returns the keys that HashInline gives to Mix.
func (h *Hasher[K]) Keys() (key0, key1 uint64) { return h.key0, h.key1 }

// Text reports whether K is a string type and h is Quick. For keys of another size
// the compiler knows the answer.
func (h *Hasher[K]) Text() bool {
	var key K
	return unsafe.Sizeof(key) == unsafe.Sizeof("") && h.quick
}

// HashWide is Hash, but spares a call for most keys that are neither Inline nor Text.
func (h *Hasher[K]) HashWide(key K) (hash uint64) {
	inline.Do1(func() {
		if SoundComparable && unsafe.Sizeof(key) > 8 && h.method == byRuntime && !h.Text() {
			hash = maphash.Comparable(h.seed, key)
		} else {
			hash = h.Hash(key)
		}
	})
	return hash
}

// Hash returns the hash of key. It does not make strings in key escape, so it
// allocates copies of them for a user's function. See also HashKept.
func (h *Hasher[K]) Hash(key K) uint64 {
	if h.Text() {
		s := *(*string)(unsafe.Pointer(&key))
		if len(s) > text.MaxShort {
			return h.HashLong(s)
		}
		return h.HashShort(text.Short(s))
	}
	switch h.method {
	case byRuntime, byRuntimeMixed:
		var hash uint64
		if SoundComparable {
			hash = maphash.Comparable(h.seed, key)
		} else {
			hash = byReflection(h.seed, key)
		}
		if h.method == byRuntimeMixed {
			hash = Mix(hash, h.key0, h.key1)
		}
		return hash
	case byBits:
		return h.HashInline(key)
	case byNarrowInt: // extended, to hash as it does where int has 64 bits
		return Mix(uint64(*(*int)(unsafe.Pointer(&key))), h.key0, h.key1)
	case byXXH3:
		return xxh3.HashStringSeed(*(*string)(unsafe.Pointer(&key)), h.key0)
	case byFields:
		return h.hashFields(key)
	}
	return Mix(h.callUser(key), h.key0, h.key1)
}

// HashKept is Hash for a key that a table holds or is about to, whose strings are
// on the heap in any case. It never allocates.
func (h *Hasher[K]) HashKept(key K) (hash uint64) {
	inline.Do2(func() {
		if h.Copies() {
			hash = Mix(h.user(key), h.key0, h.key1)
		} else {
			hash = h.HashWide(key)
		}
	})
	return hash
}

// Copies reports whether Hash may allocate where HashKept does not.
func (h *Hasher[K]) Copies() bool {
	var key K
	return unsafe.Sizeof(key) >= unsafe.Sizeof("") && h.method == byUser
}

// Unmixed is Hash, but returns the result of a user's function as it is.
func (h *Hasher[K]) Unmixed(key K) uint64 {
	if h.method == byUser {
		return h.callUser(key)
	}
	return h.Hash(key)
}

// UnmixedKept is to Unmixed what HashKept is to Hash.
func (h *Hasher[K]) UnmixedKept(key K) uint64 {
	if h.method == byUser {
		return h.user(key)
	}
	return h.Hash(key)
}

func (h *Hasher[K]) hashFields(key K) uint64 {
	plan := *h.plan
	hash := h.key0
	for i, f := range plan {
		if f.Kind == fields.String || f.Kind == fields.Bytes {
			hash = xxh3.HashStringSeed(plan.Text(&key, i), hash)
		} else {
			hash = Mix(plan.Word(&key, i), hash, h.key1)
		}
	}
	return hash
}
