package concurrent

import (
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
)

// An entry is a whole number of aligned words. The value comes first, so one that
// fits a word lies in a single word.
type entry[K comparable, V any] struct {
	_     [0]uintptr
	value V
	key   K
}

// maxInline is the size of the largest entry that is stored in its slot. Past it,
// an atomic store for each word costs more than an allocation.
const maxInline = 64

// boxed reports whether a slot holds a pointer to an entry that never changes, in
// place of the entry itself. It is a constant in each instantiation.
func boxed[K comparable, V any]() bool { return unsafe.Sizeof(entry[K, V]{}) > maxInline }

// entryIn returns the entry in a slot, or in a copy of one.
func entryIn[K comparable, V any](slot unsafe.Pointer) *entry[K, V] {
	if unsafe.Sizeof(entry[K, V]{}) > maxInline {
		return *(**entry[K, V])(slot)
	}
	return (*entry[K, V])(slot)
}

// newRoom returns a vacant slot, into which a reader can copy one. Inlined, it is on the stack.
func newRoom[K comparable, V any]() unsafe.Pointer {
	if unsafe.Sizeof(entry[K, V]{}) > maxInline {
		return unsafe.Pointer(new(*entry[K, V]))
	}
	return unsafe.Pointer(new(entry[K, V]))
}

// peek is [layout.peek] for typed code, where the size of a slot is a constant.
func peek[K comparable, V any](l layout, room, slot unsafe.Pointer) {
	inline.Do2(func() {
		switch size := unsafe.Sizeof(entry[K, V]{}); {
		case size > maxInline:
			l.load(room, slot, wordBytes)
		case plainLoads:
			*(*entry[K, V])(room) = *(*entry[K, V])(slot)
		default:
			l.load(room, slot, size)
		}
	})
}

// kindOf returns the kind of a Map's slots.
//
//go:noinline
func kindOf[K comparable, V any]() kind {
	return makeKind(reflect.TypeOf((*entry[K, V])(nil)), func(f *hashing.Function, slot unsafe.Pointer) uint64 {
		return hashKept(f, entryIn[K, V](slot).key)
	})
}

// textOf returns a key that is a string.
func textOf[K comparable](key *K) string { return *(*string)(unsafe.Pointer(key)) }

// hashOf is [hashing.Of], with no further call for a key of one or two words.
func hashOf[K comparable](f *hashing.Function, key K) (hash uint64) {
	inline.Do2(func() {
		switch size, method := unsafe.Sizeof(key), f.Method(); {
		case size <= 8 && method == hashing.ByWord:
			hash = f.Word(hashing.WordOf(key))
		case (size == 12 || size == 16) && method == hashing.ByPair:
			hash = f.Pair(hashing.PairOf(&key))
		case size == unsafe.Sizeof("") && method == hashing.ByText:
			hash = f.Text(textOf(&key))
		default:
			hash = hashing.Of(f, key)
		}
	})
	return hash
}

// hashKept is hashOf for a key that a table holds or is to hold.
func hashKept[K comparable](f *hashing.Function, key K) (hash uint64) {
	inline.Do3(func() {
		if unsafe.Sizeof(key) >= unsafe.Sizeof("") && f.Method() == hashing.ByUser {
			hash = hashing.OfKept(f, key)
		} else {
			hash = hashOf(f, key)
		}
	})
	return hash
}
