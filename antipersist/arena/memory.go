package arena

import (
	"math/bits"
	"unsafe"
)

const (
	pageBytes = 8 << 10 // the most in a page, unless one element is larger
	bookShift = 7
)

// A memory is the paper's array that extends at one end. Its pages, and so its
// size, are a function of its length, and every element beyond that is zero.
//
// The directory has two levels so that a length that hovers at a page's edge
// costs a page each time, and not a copy of a list of all the pages.
type memory[T any] struct {
	books []*book[T]
	len   int
}

type book[T any] [1 << bookShift][]T

// pageShift returns the logarithm of the elements in a page. It is a constant
// wherever it is inlined. One function for this and package paged, with the size of a
// page as an argument, would put At over the inliner's budget.
func pageShift(size uintptr) int { return bits.Len64(pageBytes / 2 / uint64(max(size, 1))) }

func (m *memory[T]) shift() int { return pageShift(unsafe.Sizeof(m.books[0][0][0])) }

func (m *memory[T]) page(p int) *[]T { return &m.books[p>>bookShift][p&(1<<bookShift-1)] }

func (m *memory[T]) at(i int) *T {
	shift := m.shift()
	return &(*m.page(i >> shift))[i&(1<<shift-1)]
}

// span returns up to n elements from i on, as far as the end of i's page.
func (m *memory[T]) span(i, n int) []T {
	rest := (*m.page(i >> m.shift()))[i&(1<<m.shift()-1):]
	return rest[:min(n, len(rest))]
}

// move copies a record. Records are aligned to their size, which like that of a
// page is a power of two, so source and target meet page edges together.
func (m *memory[T]) move(from, to, n int) {
	for done := 0; done < n; {
		done += copy(m.span(to+done, n-done), m.span(from+done, n-done))
	}
}

func (m *memory[T]) zero(from, to int) {
	for from < to {
		span := m.span(from, to-from)
		clear(span)
		from += len(span)
	}
}

// blocks returns the number of blocks of 2^shift that n items need.
func blocks(n, shift int) int { return (n-1)>>shift + 1 }

func (m *memory[T]) setLen(n int) {
	m.zero(n, m.len)
	have, want := blocks(m.len, m.shift()), blocks(n, m.shift())
	for p := want; p < have; p++ {
		*m.page(p) = nil
	}
	if count := blocks(want, bookShift); count != len(m.books) {
		old := m.books
		m.books = nil
		if count > 0 {
			m.books = make([]*book[T], count)
		}
		for b := copy(m.books, old); b < count; b++ {
			m.books[b] = new(book[T])
		}
		clear(old)
	}
	for p := have; p < want; p++ {
		*m.page(p) = make([]T, 1<<m.shift())
	}
	m.len = n
}

func (m *memory[T]) bytes() int {
	elements := blocks(m.len, m.shift()) << m.shift()
	return elements*int(unsafe.Sizeof(m.books[0][0][0])) + len(m.books)*int(unsafe.Sizeof(m.books[0])+unsafe.Sizeof(book[T]{}))
}
