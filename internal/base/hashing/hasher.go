package hashing

import (
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/base/inline"
)

// A Hasher is a [Function] from [Source.Draw], with the type of its keys.
type Hasher[K comparable] struct{ f Function }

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
	return unsafe.Sizeof(key) <= 8 && h.f.method == ByWord
}

// HashInline hashes an integer key without a call. It is Word of WordOf, which inlined
// here would exceed the budget.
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
	hi, lo := bits.Mul64(x^h.f.key0, h.f.key1)
	hi, lo = bits.Mul64(hi^lo, Golden)
	return hi ^ lo
}

// Hash is [Of].
func (h *Hasher[K]) Hash(key K) uint64 { return Of(&h.f, key) }

// HashKept is [OfKept].
func (h *Hasher[K]) HashKept(key K) (hash uint64) {
	inline.Do2(func() {
		if h.Copies() {
			hash = OfKept(&h.f, key)
		} else {
			hash = Of(&h.f, key)
		}
	})
	return hash
}

// Copies reports whether Hash may allocate where HashKept does not.
func (h *Hasher[K]) Copies() bool {
	var key K
	return unsafe.Sizeof(key) >= unsafe.Sizeof("") && h.f.method == ByUser
}

// Unmixed is Hash, but returns the result of a user's function as it is.
func (h *Hasher[K]) Unmixed(key K) uint64 {
	if h.f.method == ByUser {
		return callUser(h.f.keys, key)
	}
	return h.Hash(key)
}

// UnmixedKept is to Unmixed what HashKept is to Hash.
func (h *Hasher[K]) UnmixedKept(key K) uint64 {
	if h.f.method == ByUser {
		return userOf[K](h.f.keys)(key)
	}
	return h.Hash(key)
}
