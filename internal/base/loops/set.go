package loops

import (
	"iter"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/spare"
)

// A Set is the loops that are running over one table. The zero value is empty,
// and a Set returns to that value, byte for byte, when its last loop ends.
//
// It is the one thing that a table's readers write, so a Clone must not copy it.
type Set struct {
	// mu guards the list and what writers do to its loops, since a loop may end
	// at any time. A loop that goes on excludes writers, so it needs no lock.
	mu   sync.Mutex
	head atomic.Pointer[Loop]
}

// A table points to its loops, so they cannot be on the stack.
var spares spare.Pool[Loop]

// Begin starts a loop, with a zero Cursor.
func (s *Set) Begin(o Order) *Loop {
	item := spares.Take()
	l := &item.Value
	l.spare = item
	s.mu.Lock()
	l.order, l.next = o, s.head.Load()
	s.head.Store(l)
	s.mu.Unlock()
	return l
}

// End ends a loop. It is safe beside a writer.
func (s *Set) End(l *Loop) {
	s.mu.Lock()
	if before := s.head.Load(); before == l {
		s.head.Store(l.next)
	} else {
		for before.next != l {
			before = before.next
		}
		before.next = l.next
	}
	s.mu.Unlock()
	if l.disturbed { // a history-independent table must leave no record of its moves
		l.stop()
	}
	l.dropRest()
	item := l.spare
	*l = Loop{}
	item.Return()
}

// Running reports whether there are loops. If not, a change needs no report.
func (s *Set) Running() bool { return s.head.Load() != nil }

// RunningOffset is that of the word in a Set that is zero unless it is Running, for assembly.
const RunningOffset = unsafe.Offsetof(Set{}.head)

// each yields the loops.
func (s *Set) each(yield func(*Loop) bool) {
	s.mu.Lock()
	for l := s.head.Load(); l != nil && yield(l); l = l.next {
	}
	s.mu.Unlock()
}

// Moved reports that the entry at from is now at to.
func (s *Set) Moved(from, to Position) {
	for l := range s.each {
		l.put(to, l.take(from))
	}
}

// Swapped reports that the entries at p and q have changed places.
func (s *Set) Swapped(p, q Position) {
	for l := range s.each {
		atP, atQ := l.take(p), l.take(q)
		l.put(p, atQ)
		l.put(q, atP)
	}
}

// Inserted reports that a list has made room at index i, and is now n long.
func (s *Set) Inserted(list Part, i, n int) {
	for ; n-1 > i; n-- {
		s.Moved(list.At(n-2), list.At(n-1))
	}
}

// Deleted reports that a list has closed up over index i, and is now n long.
func (s *Set) Deleted(list Part, i, n int) {
	for ; i < n; i++ {
		s.Moved(list.At(i+1), list.At(i))
	}
}

// Removed reports that p is vacant. Only a table whose positions are not reused
// has to, or their marks would pile up.
func (s *Set) Removed(p Position) {
	for l := range s.each {
		l.marks.remove(p)
	}
}

// Retired reports that all of a table's storage, of which these positions are occupied, is
// about to be replaced. That ends every scan. Each entry is now at the [Position.Retired] of
// its position, and its move from there must be reported.
func (s *Set) Retired(occupied iter.Seq[Position]) {
	for l := range s.each {
		var owed marks
		for p := range occupied {
			if l.take(p) == unvisited {
				owed.add(p.Retired())
			}
		}
		l.stop()
		l.marks = owed
	}
}

// Cleared reports that the table has been cleared.
func (s *Set) Cleared() {
	if !s.Running() {
		return
	}
	for l := range s.each {
		l.stop()
		l.dropRest()
		l.cleared = true
	}
}
