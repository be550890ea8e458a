// Package spare lends out memory that a call needs for a moment, and that cannot be on its stack.
//
// Unlike a sync.Pool, a Pool is never empty at first or after a collection, and unlike a field
// of a table it costs a small table nothing. Only when all its items are in use does a call allocate.
package spare

import (
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/hashing"
)

// A Pool is ready for use as it is. It is meant for a package's variable.
type Pool[T any] [64]Item[T]

// An Item has a Value, which is as its last borrower left it.
type Item[T any] struct {
	Value T
	taken atomic.Bool
	_     [cpu.LineBytes]byte // keeps two processors off one cache line
}

// Take returns an item that no one else has.
func (p *Pool[T]) Take() *Item[T] {
	// Goroutines start at different items, by the addresses of their stacks, so that each keeps
	// its own in its cache.
	var local byte
	first := uint32(uintptr(unsafe.Pointer(&local))>>11) * (hashing.Golden >> 32) >> 26
	for i := range uint32(len(p)) {
		if item := &p[(first+i)%uint32(len(p))]; !item.taken.Load() && item.taken.CompareAndSwap(false, true) {
			return item
		}
	}
	return new(Item[T])
}

// Return gives an item back.
func (item *Item[T]) Return() { item.taken.Store(false) }
