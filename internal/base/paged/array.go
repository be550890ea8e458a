package paged

import (
	"reflect"
	"unsafe"
)

// An Array is a [Store] whose type of element is known to the compiler, so that finding
// one takes only constants. The zero value has no elements.
type Array[T any] struct{ s Store }

// Make returns an array of n elements, as [MakeStore] does.
func Make[T any](n int) Array[T] { return Array[T]{MakeStore(reflect.TypeOf((*T)(nil)).Elem(), n)} }

// At returns the address of element i, which is good until the next Reach.
func (a *Array[T]) At(i int) *T {
	size := unsafe.Sizeof(*(*T)(nil))
	shift := pageShift(size)
	if narrow {
		shift = uint(a.s.shift)
	}
	return (*T)(a.s.pages[i>>shift].at(i&(1<<shift-1), size))
}

// Unchecked is At for a lookup, in which the checks would be a fifth of the work.
// Element i must have been provided.
func (a *Array[T]) Unchecked(i int) *T { return (*T)(a.s.Unchecked(i, unsafe.Sizeof(*(*T)(nil)))) }

// From returns the elements from i to the end of its page.
func (a *Array[T]) From(i int) []T {
	return unsafe.Slice(a.At(i), a.s.pages[i>>a.s.shift].len-i&(1<<a.s.shift-1))
}

// Reach is [Store.Reach].
func (a *Array[T]) Reach(lo, hi, n int, budget *Budget) bool {
	return a.s.reachAs((*T)(nil), lo, hi, n, budget)
}

// Prefetch is [Store.Prefetch].
func (a *Array[T]) Prefetch(i int, stride uintptr, set uint64) { a.s.Prefetch(i, stride, set) }

// Clear is [Store.Clear].
func (a *Array[T]) Clear() { a.s.Clear() }

// Clone is [Store.Clone].
func (a *Array[T]) Clone() Array[T] { return Array[T]{a.s.Clone()} }

// Bytes is [Store.Bytes].
func (a *Array[T]) Bytes() int { return a.s.Bytes() }

// reachAs is Reach for a Store that may be the zero value. It takes the type of an element
// from a nil pointer.
func (s *Store) reachAs(element any, lo, hi, n int, budget *Budget) bool {
	if s.typ == nil {
		*s = MakeStore(reflect.TypeOf(element).Elem(), 0)
	}
	return s.Reach(lo, hi, n, budget)
}
