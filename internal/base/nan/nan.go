// Package nan keeps the entries whose keys differ from themselves: NaNs, and
// the structs, arrays and interfaces that hold one.
//
// Such an entry can never be found, overwritten or deleted, and its hash is
// random, so it has no place in a table that moves entries by their hashes.
package nan

import (
	"cmp"
	"math/rand/v2"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
)

// Is reports whether key differs from itself. It panics on an unhashable key.
//
// A comparison would panic too, but it stops at the first NaN, and the key may have an
// unhashable part after that.
func Is[K comparable](key K) bool { return key != key && hashing.Hashable(key) }

// Share draws the number of NaNs in a sample of n entries, from so many NaNs and others.
func Share(n, nans, others int) (share int) {
	for ; n > 0 && share < nans; n-- {
		if rand.IntN(nans-share+others) < others {
			others--
		} else {
			share++
		}
	}
	return share
}

// A List holds entries that never change, so a copy of a List is a clone of it,
// unless the caller writes through the results of Add. The zero value is empty.
type List[K comparable, V any] struct {
	head *node[K, V]
}

type node[K comparable, V any] struct {
	value V
	key   K
	next  *node[K, V]
	len   int // of the list from here on
}

// Add adds an entry in constant time, and returns the address of its value.
func (l *List[K, V]) Add(key K, value V) *V {
	l.head = &node[K, V]{value, key, l.head, l.Len() + 1}
	return &l.head.value
}

// Clone returns a copy of l that shares no entry with it.
func (l *List[K, V]) Clone() List[K, V] {
	c := *l
	for link := &c.head; *link != nil; link = &(*link).next {
		*link = new(**link)
	}
	return c
}

// Len returns the number of entries.
func (l *List[K, V]) Len() int {
	if l.head == nil {
		return 0
	}
	return l.head.len
}

// Bytes returns the memory that the entries hold.
func (l *List[K, V]) Bytes() int { return l.Len() * int(unsafe.Sizeof(node[K, V]{})) }

// Clear removes every entry.
func (l *List[K, V]) Clear() { *l = List[K, V]{} }

// All yields the entries that l holds now, newest first.
func (l *List[K, V]) All(yield func(K, V) bool) {
	for n := l.head; n != nil && yield(n.key, n.value); n = n.next {
	}
}

// Finish is All as the end of a loop, which a Clear stops.
func (l *List[K, V]) Finish(loop *loops.Loop, yield func(K, V) bool) {
	l.All(func(key K, value V) bool { return !loop.Cleared() && yield(key, value) })
}

// Sample yields up to n entries from a table that has this list, and a space with so many others.
func (l *List[K, V]) Sample(n int, running *loops.Set, space loops.Space, others int, yield func(K, V) bool, yieldOther func(unsafe.Pointer) bool) {
	loop, share := running.BeginSample(), Share(n, l.Len(), others)
	defer running.End(loop)
	if !loop.Sample(space, n-share, others, yieldOther) || share == 0 || loop.Cleared() {
		return
	}
	first := l.head
	for at, skip := first, rand.IntN(l.Len()); share > 0 && !loop.Cleared(); at = cmp.Or(at.next, first) {
		if skip--; skip < 0 {
			if share--; !yield(at.key, at.value) {
				return
			}
		}
	}
}
