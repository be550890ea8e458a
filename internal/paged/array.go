package paged

import (
	"math/bits"
	"reflect"
	"unsafe"
)

// PageBytes bounds the size of a page, unless a single element is larger.
// Clearing this much takes some microseconds, and the directory of a table of
// millions of entries still fits in the first-level cache.
const PageBytes = 256 << 10

// systemPage is the least unit in which an operating system maps memory.
const systemPage = 4 << 10

// directoryEntry is what the directory spends on a page, on a wide machine.
const directoryEntry = 24

// An Array is a sequence of elements, zero at first, of which only those that
// Make or Reach has provided may be used. The zero value has none.
type Array[T any] struct {
	pages [][]T   // a page is nil, short or whole
	held  int     // elements in all pages
	wide  uintptr // if narrow, an element's size by wideLayout
	eager bool    // Reach maps each page that it allocates
}

// pageShift returns the logarithm of the number of elements in a whole page.
// It is a constant wherever it is inlined.
func pageShift(size uintptr) uint {
	return uint(bits.Len64(PageBytes / 2 / uint64(max(size, 1))))
}

// Make returns an array of n elements. It writes to their memory, so that the
// operating system maps it now and not during some later operation.
func Make[T any](n int) Array[T] {
	a := MakeEager[T](n)
	a.eager = false
	return a
}

// MakeEager is Make, but Reach too writes to the pages that it allocates. One
// operation then takes all of a page's faults, and the rest take none: the tail
// of latencies is thinner and the worst is longer.
func MakeEager[T any](n int) Array[T] {
	a := Array[T]{eager: true}
	a.Reach(0, n, n, nil)
	return a
}

// touch makes the operating system map elements that are zero.
func touch[T any](elements []T) {
	var zero T
	stride := max(1, systemPage/max(1, int(unsafe.Sizeof(zero))))
	for i := 0; i < len(elements); i += stride {
		elements[i] = zero
	}
}

// At returns the address of element i, which is good until the next Reach.
func (a *Array[T]) At(i int) *T {
	shift := pageShift(unsafe.Sizeof(a.pages[0][0]))
	if narrow {
		shift = pageShift(a.wide)
	}
	return &a.pages[i>>shift][i&(1<<shift-1)]
}

// From returns the elements from i to the end of its page.
func (a *Array[T]) From(i int) []T {
	shift := pageShift(unsafe.Sizeof(a.pages[0][0]))
	if narrow {
		shift = pageShift(a.wide)
	}
	return a.pages[i>>shift][i&(1<<shift-1):]
}

// A Budget counts what one operation has allocated. The zero value is unspent.
type Budget struct{ spent int }

// spend reports whether an allocation may go ahead: only if those before it were
// slight, so that a small table grows at once and a large one page by page.
func (b *Budget) spend(bytes int) bool {
	if b == nil {
		return true
	}
	if b.spent > systemPage {
		return false
	}
	b.spent += bytes
	return true
}

// Reach provides the elements from lo up to hi of an array that is on its way
// to n elements, and reports whether the budget allowed it. If not, a later
// call goes on from where this one stopped. A nil budget allows anything.
//
// The last page ends at n, so a small array is small. When a later call needs
// more of that page, its elements are copied to a longer one.
func (a *Array[T]) Reach(lo, hi, n int, budget *Budget) bool {
	size := unsafe.Sizeof(a.pages[0][0])
	if narrow {
		if a.wide == 0 {
			a.wide, _ = wideLayout(reflect.TypeFor[T]())
		}
		size = a.wide
	}
	shift := pageShift(size)
	for p := lo >> shift; lo < hi && p <= (hi-1)>>shift; p++ {
		if p >= len(a.pages) {
			count := (n-1)>>shift + 1
			if !budget.spend(count * directoryEntry) {
				return false
			}
			pages := make([][]T, count)
			copy(pages, a.pages)
			a.pages = pages
		}
		old := a.pages[p]
		if len(old) >= min(hi-p<<shift, 1<<shift) {
			continue
		}
		length := min(n-p<<shift, 1<<shift)
		if !budget.spend(length * int(size)) {
			return false
		}
		a.pages[p] = make([]T, length)
		copy(a.pages[p], old)
		a.held += length - len(old)
		if a.eager {
			touch(a.pages[p][len(old):])
		}
	}
	return true
}

// Clear zeroes every element and keeps the pages.
func (a *Array[T]) Clear() {
	for _, page := range a.pages {
		clear(page)
	}
}

// Clone returns a copy of a that shares no memory with it.
func (a *Array[T]) Clone() Array[T] {
	pages := make([][]T, len(a.pages))
	for p, page := range a.pages {
		pages[p] = make([]T, len(page))
		copy(pages[p], page)
	}
	return Array[T]{pages, a.held, a.wide, a.eager}
}

// Bytes returns the memory that the pages and their directory hold.
func (a *Array[T]) Bytes() int {
	return a.held*int(unsafe.Sizeof(a.pages[0][0])) + len(a.pages)*directoryEntry
}
