package deamortized

import (
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
)

// An Entry is a key and its value. The value comes first because Go pads a
// struct that ends in an empty field.
type Entry[K comparable, V any] struct {
	Value V
	Key   K
}

// A Type is all that a Table knows of its entries.
type Type struct {
	Entry reflect.Type

	// Swap exchanges two entries. A vacant one is zero, so this is also how one moves.
	Swap func(a, b unsafe.Pointer)

	// Hash returns the hash of an entry's key. It may panic.
	Hash func(f *hashing.Function, entry unsafe.Pointer) uint64
}

// TypeOf returns the Type of an Entry.
//
//go:noinline
func TypeOf[K comparable, V any]() Type {
	return Type{
		Entry: reflect.TypeOf((*Entry[K, V])(nil)).Elem(),
		Swap: func(a, b unsafe.Pointer) {
			*(*Entry[K, V])(a), *(*Entry[K, V])(b) = *(*Entry[K, V])(b), *(*Entry[K, V])(a)
		},
		Hash: func(f *hashing.Function, e unsafe.Pointer) uint64 { return hashing.OfKept(f, (*Entry[K, V])(e).Key) },
	}
}

// Lookup returns the value of key, in a Table of Entry[K, V].
func Lookup[K comparable, V any](t *Table, key K) (value V, ok bool) {
	var hash uint64
	if unsafe.Sizeof(key) <= 8 && t.Hash.Method() == hashing.ByWord {
		hash = t.Hash.Word(hashing.WordOf(key))
	} else {
		hash = hashing.Of(&t.Hash, key)
	}
	tag, rows, size := tagOf(hash), t.rows, unsafe.Sizeof(Entry[K, V]{})
	c, other := cell(rows, hash, 0), cell(rows, hash, 1)
	diff, otherDiff := int(*t.tags.Unchecked(c)^tag), int(*t.tags.Unchecked(other)^tag)
	if diff*otherDiff == 0 {
		// In the cache, choose the side without a branch, which would often be mispredicted. Out of
		// it, a guess starts to fetch the entry while the tags are on their way, and most are on side 0.
		if rows.Size() <= cachedRows {
			c ^= (c ^ other) & (-diff >> 8)
		} else if diff != 0 {
			c = other
		}
		if e := (*Entry[K, V])(t.entries.Unchecked(c, size)); e.Key == key {
			return e.Value, true
		}
	} else if t.queue.len == 0 {
		return value, false
	}
	if e, _ := Find[K, V](t, key, hash); e != nil {
		return e.Value, true
	}
	return value, false
}

// cachedRows is the size up to which the tables are likely to be in the cache.
const cachedRows = 1 << 16

// Find is [Table.Find] for a key.
//
//go:noinline
func Find[K comparable, V any](t *Table, key K, hash uint64) (*Entry[K, V], Place) {
	e, p := t.Find(hash, func(e unsafe.Pointer) bool { return (*Entry[K, V])(e).Key == key })
	return (*Entry[K, V])(e), p
}
