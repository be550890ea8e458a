package paged

import (
	"math/bits"
	"unsafe"
)

// PageBytes bounds the size of a page, unless a single element is larger.
// Clearing this much takes some microseconds, and the directory of a table of
// millions of entries still fits in the first-level cache.
const PageBytes = 256 << 10

// directoryEntry is what the directory spends on a page, on a wide machine.
const directoryEntry = 24

// An Array is a sequence of elements, zero at first, of which only those that
// Make or Reach has provided may be used. The zero value has none.
type Array[T any] struct {
	pages [][]T   // a page is nil, short or whole
	wide  uintptr // if narrow, an element's size on a wide machine
	held  int     // elements in all pages
	whole int     // pages that are whole

	grown bool      // Reach has gone beyond what Make provided
	draft draft[T]  // the page that Reach is working on, if any
	stock *stock[T] // nil unless whole pages are wanted ahead
}

// pageShift returns the logarithm of the number of elements in a whole page.
// It is a constant wherever it is inlined.
func pageShift(size uintptr) uint {
	return uint(bits.Len64(PageBytes / 2 / uint64(max(size, 1))))
}

// Make returns an array of n elements. It writes to their memory, so that the
// operating system maps it now and not during some later operation.
func Make[T any](n int) Array[T] {
	var a Array[T]
	if n > 0 {
		length := 1 << pageShift(a.size())
		a.pages = make([][]T, (n-1)/length+1)
		for p := range a.pages {
			a.pages[p] = mapped[T](min(n-p*length, length))
		}
		a.held, a.whole = n, n/length
	}
	return a
}

// At returns the address of element i, which is good until the next Reach.
func (a *Array[T]) At(i int) *T {
	shift := pageShift(unsafe.Sizeof(a.pages[0][0]))
	if narrow {
		shift = pageShift(a.wide)
	}
	return &a.pages[i>>shift][i&(1<<shift-1)]
}

// Unchecked is At for a lookup, in which the checks would be a fifth of the work.
// Element i must have been provided.
func (a *Array[T]) Unchecked(i int) *T {
	size := unsafe.Sizeof(a.pages[0][0])
	shift := pageShift(size)
	if narrow {
		shift = pageShift(a.wide)
	}
	page := *(*unsafe.Pointer)(unsafe.Add(*(*unsafe.Pointer)(unsafe.Pointer(&a.pages)), uintptr(i>>shift)*unsafe.Sizeof(a.pages)))
	return (*T)(unsafe.Add(page, uintptr(i&(1<<shift-1))*size))
}

// From returns the elements from i to the end of its page.
func (a *Array[T]) From(i int) []T {
	shift := pageShift(unsafe.Sizeof(a.pages[0][0]))
	if narrow {
		shift = pageShift(a.wide)
	}
	return a.pages[i>>shift][i&(1<<shift-1):]
}

// Clear zeroes every element and keeps the pages.
func (a *Array[T]) Clear() {
	for _, page := range a.pages {
		clear(page)
	}
}

// Clone returns a copy of a that shares no memory with it, and that Reach will
// treat alike.
func (a *Array[T]) Clone() Array[T] {
	c := *a
	c.pages, c.stock = make([][]T, len(a.pages)), nil
	for p, page := range a.pages {
		c.pages[p] = make([]T, len(page))
		copy(c.pages[p], page)
	}
	if a.draft.page != nil {
		c.draft.page = mapped[T](len(a.draft.page))
	}
	return c
}

// Bytes returns the memory that the pages and their directory hold. It leaves
// out the stock, which depends on timing and adds a twelfth at most.
func (a *Array[T]) Bytes() int {
	return (a.held+len(a.draft.page))*int(unsafe.Sizeof(a.pages[0][0])) + len(a.pages)*directoryEntry
}
