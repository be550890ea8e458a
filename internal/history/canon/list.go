package canon

import (
	"math/bits"
	"unsafe"
)

// A List is a slice whose capacity depends on its length alone, whose spare
// capacity and holes are zero, and which wipes each array that it drops.
type List[T any] struct {
	Items   []T // the caller may change elements, and must then zero their holes
	reserve int
}

// NewList returns an empty list that allocates nothing more until it is longer
// than reserve.
func NewList[T any](reserve int) List[T] {
	HolesOf[T]() // which allocates the first time
	return List[T]{make([]T, 0, reserve), reserve}
}

// Insert adds item at index i, in time linear in the length.
func (l *List[T]) Insert(i int, item T) {
	l.setLen(len(l.Items) + 1)
	copy(l.Items[i+1:], l.Items[i:])
	l.Items[i] = item
	Scrub(&l.Items[i])
}

// Delete removes the item at index i, in time linear in the length.
func (l *List[T]) Delete(i int) {
	copy(l.Items[i:], l.Items[i+1:])
	l.setLen(len(l.Items) - 1)
}

// Clear removes every item.
func (l *List[T]) Clear() { l.setLen(0) }

// Clone returns a copy of l.
func (l *List[T]) Clone() List[T] {
	return List[T]{Copy(l.Items[:cap(l.Items)])[:len(l.Items)], l.reserve}
}

// Bytes returns the size of the list's array.
func (l *List[T]) Bytes() int {
	var item T
	return cap(l.Items) * int(unsafe.Sizeof(item))
}

func (l *List[T]) setLen(n int) {
	room := l.reserve
	if n > room {
		room = 1 << bits.Len(uint(n-1))
	}
	old := l.Items
	if room == cap(old) {
		clear(old[min(n, len(old)):])
		l.Items = old[:n]
		return
	}
	l.Items = make([]T, n, room)
	copy(l.Items, old)
	clear(old)
}
