// Package loops lets a loop over a table survive changes that move entries.
//
// A table gives each place that can hold an entry a position, and a loop scans
// the positions in an order of the table's choosing. So an entry has been
// visited if the loop has passed its position, unless a move has carried it
// across the cursor. The table reports its moves, and each loop marks the
// positions of just those entries:
//
//	            not marked         marked
//	passed      visited            owed: yielded after the scan
//	ahead       to be visited      visited: skipped by the scan
//
// A loop holds no keys, and at most one bit per position. Overwrites, deletions
// and insertions need no report: a mark that is left on a vacant position can
// affect only a new entry, which may or may not be yielded. Storage that is added
// during a loop counts as passed, so the scan is finite.
//
// A table's All has this form:
//
//	l := t.loops.Begin()
//	defer t.loops.End(l)
//	for each occupied position p, reading the table afresh after each yield {
//		l.Next = the rank that follows p's
//		if !l.Skips(p) && !yield(entry at p) {
//			return // and touch nothing: the caller may have let a writer in
//		}
//	}
//	for p := range l.Owed {
//		if p is occupied && !yield(entry at p) {
//			return
//		}
//	}
package loops

import (
	"iter"
	"sync"
	"sync/atomic"
)

// A Cursor is a loop's place in a table. Its meaning is the table's business.
type Cursor struct {
	Start  uint64 // what chose the loop's order
	Extent uint64 // what storage there was when the loop began
	Next   uint64 // the rank, in that order, of the first position not yet passed
}

// An Order is a table's account of how it is scanned.
type Order interface {
	// Passed reports whether a scan that is at c will never come to position p.
	Passed(c *Cursor, p uint64) bool
}

// A Loop is one call of All.
type Loop struct {
	Cursor
	disturbed bool // there may be marks, or cleared is set
	cleared   bool
	scanned   bool // every position has been passed
	marks     marks
	next      *Loop
	spare     *spare // where the Loop is from, or nil
}

// Skips reports whether the scan must leave out the entry at p, which it is
// passing.
func (l *Loop) Skips(p uint64) bool { return l.disturbed && l.skips(p) }

//go:noinline
func (l *Loop) skips(p uint64) bool { return l.cleared || l.marks.remove(p) }

// Owed ends the scan, and yields the positions of the entries that moved behind
// it unvisited. Some of the positions may be vacant, or gone.
func (l *Loop) Owed(yield func(p uint64) bool) {
	for l.scanned = true; !l.marks.empty(); {
		if !yield(l.marks.pop()) {
			return
		}
	}
}

// Cleared reports whether the table has been cleared, which ends the loop.
func (l *Loop) Cleared() bool { return l.cleared }

func (l *Loop) passed(o Order, p uint64) bool { return l.scanned || o.Passed(&l.Cursor, p) }

// take returns whether the entry at p has been visited, and removes its mark.
func (l *Loop) take(o Order, p uint64) (visited bool) { return l.passed(o, p) != l.marks.remove(p) }

// put records whether the entry that is now at p has been visited.
func (l *Loop) put(o Order, p uint64, visited bool) {
	if l.passed(o, p) == visited {
		l.marks.remove(p)
		return
	}
	l.marks.add(p)
	l.disturbed = true
}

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

// Begin starts a loop, with a zero Cursor.
func (s *Set) Begin() *Loop {
	l := acquire(s)
	s.mu.Lock()
	l.next = s.head.Load()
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
	release(l)
}

// Running reports whether there are loops. If not, a change needs no report.
func (s *Set) Running() bool { return s.head.Load() != nil }

// each yields the loops that have anything left to visit.
func (s *Set) each(yield func(*Loop) bool) {
	s.mu.Lock()
	for l := s.head.Load(); l != nil && (l.cleared || yield(l)); l = l.next {
	}
	s.mu.Unlock()
}

// Moved reports that the entry at from is now at to.
func (s *Set) Moved(o Order, from, to uint64) {
	for l := range s.each {
		l.put(o, to, l.take(o, from))
	}
}

// Replaced reports that the storage for the positions from lo to hi, inclusive,
// is about to be replaced, and that each of its occupied positions has a
// destination. The new storage may use the same positions, and must count as
// passed. Neither function may panic.
func (s *Set) Replaced(o Order, lo, hi uint64, occupied iter.Seq[uint64], destination func(from uint64) uint64) {
	for l := range s.each {
		var owed marks
		for from := range occupied {
			if !l.take(o, from) {
				owed.add(destination(from))
			}
		}
		l.marks.replace(lo, hi, &owed)
		l.disturbed = true
	}
}

// Cleared reports that the table has been cleared.
func (s *Set) Cleared() {
	if !s.Running() {
		return
	}
	for l := range s.each {
		l.marks, l.cleared, l.disturbed = marks{}, true, true
	}
}
