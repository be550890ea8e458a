package paged

import (
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/fields"
)

// PageBytes bounds the size of a page, unless a single element is larger.
// Clearing this much takes some microseconds, and the directory of a table of
// millions of entries still fits in the first-level cache.
const PageBytes = 256 << 10

// directoryEntry is what the directory spends on a page, on a wide machine.
const directoryEntry = 24

// narrow reports whether addresses have 32 bits.
//
// Where pages end decides when a Budget makes a table wait, and so where its
// entries land. For a seed to give the same layout everywhere, a narrow machine
// cuts pages and counts bytes by the size that an element has on a wide one.
const narrow = bits.UintSize == 32

// A Store is a sequence of elements of one type, zero at first, of which only those that
// MakeStore or Reach has provided may be used.
type Store struct {
	pages []page  // a page is empty, short or whole
	size  uintptr // of an element
	shift uint8   // the logarithm of the number of elements in a whole page
	grown bool    // Reach has gone beyond what MakeStore provided

	typ   reflect.Type
	wide  int    // an element's size on a wide machine
	held  int    // elements in all pages
	whole int    // pages that are whole
	draft draft  // the page that Reach is working on, if any
	stock *stock // nil unless whole pages are wanted ahead
}

// pageShift returns a Store's shift. It is a constant wherever it is inlined.
func pageShift(size uintptr) uint {
	return uint(bits.Len64(PageBytes / 2 / uint64(max(size, 1))))
}

// MakeStore returns n elements of a type. It writes to their memory, so that the
// operating system maps it now and not during some later operation.
func MakeStore(typ reflect.Type, n int) Store {
	wide := typ.Size()
	if narrow {
		wide, _ = fields.WideLayout(typ)
	}
	s := Store{typ: typ, size: typ.Size(), wide: int(wide), shift: uint8(pageShift(wide))}
	if n > 0 {
		length := 1 << s.shift
		s.pages = make([]page, (n-1)/length+1)
		for p := range s.pages {
			s.pages[p] = mapped(typ, min(n-p*length, length))
		}
		s.held, s.whole = n, n/length
	}
	return s
}

// At returns the address of element i, which is good until the next Reach.
func (s *Store) At(i int) unsafe.Pointer {
	shift := s.shift % bits.UintSize
	return s.pages[i>>shift].at(i&(1<<shift-1), s.size)
}

// Unchecked is At for typed code, which gives the size of an element as a constant.
// Element i must have been provided.
func (s *Store) Unchecked(i int, size uintptr) unsafe.Pointer {
	shift := pageShift(size)
	if narrow {
		shift = uint(s.shift)
	}
	p := (*page)(unsafe.Add(*(*unsafe.Pointer)(unsafe.Pointer(&s.pages)), uintptr(i>>shift)*unsafe.Sizeof(page{})))
	return unsafe.Add(p.first, uintptr(i&(1<<shift-1))*size)
}

// Array returns the address of the n elements from i on, or nil if they are not in one page.
func (s *Store) Array(i, n int) unsafe.Pointer {
	if i>>s.shift != (i+n-1)>>s.shift {
		return nil
	}
	return s.At(i)
}

// Prefetch starts to fetch element i+n·stride for each bit n that is set. Element i must have
// been provided. It is of no use for those in other pages.
func (s *Store) Prefetch(i int, stride uintptr, set uint64) {
	cpu.PrefetchSome(s.At(i), stride*s.size, set)
}

// Clear zeroes every element and keeps the pages.
func (s *Store) Clear() {
	for i := range s.pages {
		s.pages[i].slice(s.typ).Clear()
	}
}

// Clone returns a copy of s that shares no memory with it, and that Reach will
// treat alike.
func (s *Store) Clone() Store {
	c := *s
	c.pages, c.stock = make([]page, len(s.pages)), nil
	for i, p := range s.pages {
		c.pages[i] = makePage(s.typ, p.len)
		reflect.Copy(c.pages[i].slice(s.typ), s.pages[i].slice(s.typ))
	}
	if s.draft.len > 0 {
		c.draft.page = mapped(s.typ, s.draft.len)
	}
	return c
}

// Bytes returns the memory that the pages and their directory hold. It leaves
// out the stock, which depends on timing and adds a twelfth at most.
func (s *Store) Bytes() int { return (s.held+s.draft.len)*int(s.size) + len(s.pages)*directoryEntry }
