package cuckoo

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/text"
	"github.com/aviary/aviary/internal/tables/engine"
)

// Lookup returns the value of key. It reads two buckets at most.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	inline.Do3(func() {
		if _, s := find[K, V](m.table(), key); s != nil {
			value, ok = s.value, true
		}
	})
	return value, ok
}

// find returns the hash of key, and its slot or nil. It takes a nil t as empty.
//
// It is inlined, which for a key of one word saves a tenth of the time. For any other key it is
// just a call. The size of K leaves in each instantiation only the cases that can occur.
func find[K comparable, V any](t *engine.Table, key K) (hash uint64, s *slot[K, V]) {
	inline.Do2(func() {
		switch {
		case unsafe.Sizeof(key) <= 8 && t != nil && t.Hash.Method() == hashing.ByWord:
			hash = t.Hash.Word(hashing.WordOf(key))
			s = (*slot[K, V])(t.Probe(hash))
			if s != nil && s.key != key || s == nil && t.Overflowed() {
				s = search(t, hash, key, s)
			}
		case unsafe.Sizeof(key) == unsafe.Sizeof("") && unsafe.Alignof(key) == unsafe.Alignof("") && t != nil && t.Hash.Method() == hashing.ByText:
			var p unsafe.Pointer
			hash, p = findText(t, *(*string)(unsafe.Pointer(&key)), unsafe.Sizeof(*s))
			s = (*slot[K, V])(p)
		default:
			hash, s = findAny[K, V](t, key)
		}
	})
	return hash, s
}

// findAny is find for any key.
//
//go:noinline
func findAny[K comparable, V any](t *engine.Table, key K) (hash uint64, s *slot[K, V]) {
	switch {
	case t == nil:
		_ = nan.Is(key) // panics on an unhashable key, as a nil map does
		return 0, nil
	case (unsafe.Sizeof(key) == 12 || unsafe.Sizeof(key) == 16) && t.Hash.Method() == hashing.ByPair:
		hash = t.Hash.Pair(hashing.PairOf(&key))
	default:
		hash = hashing.Of(&t.Hash, key)
	}
	s = (*slot[K, V])(t.Probe(hash))
	if s != nil && s.key != key || s == nil && t.Overflowed() {
		s = search(t, hash, key, s)
	}
	return hash, s
}

// findText is find for a string, in slots of a size. It is compiled once, for all types of value.
func findText(t *engine.Table, key string, size uintptr) (hash uint64, slot unsafe.Pointer) {
	if len(key) > text.MaxShort {
		return findLongText(t, key, size)
	}
	hash = t.Hash.Short(text.Short(key))
	slot = t.Probe(hash)
	if slot == nil && !t.Overflowed() || slot != nil && text.EqualShort(keyIn[string](slot, size), key) {
		return hash, slot
	}
	return hash, searchText(t, hash, key, slot)
}

// findLongText is apart so that a short key does not pay for saving its registers.
func findLongText(t *engine.Table, key string, size uintptr) (hash uint64, slot unsafe.Pointer) {
	hash = t.Hash.Long(key)
	slot = t.Probe(hash)
	if slot == nil && !t.Overflowed() || slot != nil && text.EqualLong(keyIn[string](slot, size), key) {
		return hash, slot
	}
	return hash, searchText(t, hash, key, slot)
}

// searchText is search for a string.
//
//go:noinline
func searchText(t *engine.Table, hash uint64, key string, tried unsafe.Pointer) unsafe.Pointer {
	return t.Find(hash, tried != nil, func(slot unsafe.Pointer) bool { return keyIn[string](slot, t.SlotBytes()) == key })
}

// keyIn returns the key in a slot of a size. A key of two words is never followed by padding.
func keyIn[K string | text.Key](slot unsafe.Pointer, size uintptr) (key K) {
	return *(*K)(unsafe.Add(slot, size-unsafe.Sizeof(key)))
}

// search is the rare part of find, for when the probe has not settled it. It is given the slot
// that the probe tried, or nil.
//
//go:noinline
func search[K comparable, V any](t *engine.Table, hash uint64, key K, tried *slot[K, V]) *slot[K, V] {
	return (*slot[K, V])(t.Find(hash, tried != nil, func(p unsafe.Pointer) bool { return (*slot[K, V])(p).key == key }))
}
