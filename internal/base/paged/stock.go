package paged

import (
	"reflect"
	"runtime"
	"sync/atomic"
)

const (
	// An array has one page in stock for every stockShare that it holds, which
	// keeps Bytes within a tenth of the truth.
	stockShare = 12

	// maxStock bounds the pages in stock, and so what a goroutine does after the
	// last insertion.
	maxStock = 16
)

// A stock holds whole pages that a goroutine has allocated and mapped. The
// goroutine sees nothing of the array, so an array that drops its stock leaves
// it all to the collector.
//
// The two sides share only atomic variables. A lock could make an insertion
// wait, and a channel or a WaitGroup would tie the table to the testing/synctest
// bubble in which it grew.
type stock struct {
	top     atomic.Pointer[spare]
	wanted  atomic.Int32 // the goroutine ends when this many pages are ready
	filling atomic.Bool  // the goroutine has been started and has not ended
}

// A spare is a page on a stock's stack. It does not change once it is there.
type spare struct {
	page  page
	below *spare
	depth int32 // pages from this one down
}

func (s *spare) count() int32 {
	if s == nil {
		return 0
	}
	return s.depth
}

// take returns a page, or an empty one if none is ready. A nil stock has none.
func (s *stock) take() page {
	for s != nil {
		top := s.top.Load()
		if top == nil {
			break
		}
		if s.top.CompareAndSwap(top, top.below) {
			return top.page
		}
	}
	return page{}
}

// order asks that n pages of a type and length be kept ready. It returns the stock to use
// from now on, which is nil if there is no need for one.
func (s *stock) order(n int, typ reflect.Type, length int) *stock {
	if s == nil {
		// With one processor, the goroutine could run only by stopping an insertion.
		if n <= 0 || runtime.GOMAXPROCS(0) == 1 {
			return nil
		}
		s = new(stock)
	}
	s.wanted.Store(int32(n))
	if n <= 0 {
		return nil
	}
	// Waking a thread is itself slow, so let the stock run low first.
	if int(s.top.Load().count()) <= n/4 && s.filling.CompareAndSwap(false, true) {
		go s.fill(typ, length)
	}
	return s
}

// fill adds pages until enough are ready.
func (s *stock) fill(typ reflect.Type, length int) {
	defer s.filling.Store(false)
	for s.top.Load().count() < s.wanted.Load() {
		top := &spare{page: mapped(typ, length)}
		for {
			top.below = s.top.Load()
			top.depth = top.below.count() + 1
			if s.top.CompareAndSwap(top.below, top) {
				break
			}
		}
		// If every processor is busy, the program's own goroutines come first.
		runtime.Gosched()
	}
}
