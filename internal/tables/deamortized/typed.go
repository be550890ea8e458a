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

// Find is [Table.Find] for a key.
//
//go:noinline
func Find[K comparable, V any](t *Table, key K, hash uint64) (*Entry[K, V], Place) {
	e, p := t.Find(hash, func(e unsafe.Pointer) bool { return (*Entry[K, V])(e).Key == key })
	return (*Entry[K, V])(e), p
}
