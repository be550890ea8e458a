// Package cursor lets a loop over a table survive changes that move entries.
//
// A loop starts attached: it scans the table's slots in order, and sees
// overwrites, deletions and insertions into vacant slots for what they are.
// A move could carry an entry across the loop's position, so before the first
// one the table detaches the loop: the keys it has yet to visit are copied, and
// it continues by looking each one up.
package cursor

import (
	"sync"

	"github.com/aviary/aviary/internal/nan"
)

// A Scan yields a table's entries in slot order, starting at position c.Next.
// Positions are the table's own business, but the first is 0. For each entry
// it does
//
//	c.Next = the position after this entry's
//	if !yield(key, value) || c.Detached {
//		return
//	}
//
// and it reads each slot only when it gets there, since yield may change it.
type Scan[K comparable, V any] func(c *Cursor, yield func(K, V) bool)

// A Cursor is a loop's place in a table.
type Cursor struct {
	Next     uint64 // position of the first slot not yet visited
	Detached bool   // the slots have moved, so Next means nothing
}

// A loop is one call of Range.
type loop[K comparable, V any] struct {
	Cursor
	scan       Scan[K, V]
	keys       []K  // once detached, the keys left to visit
	cleared    bool // the table was cleared, so nothing is left to visit
	prev, next *loop[K, V]
}

// Loops is the set of loops running over one table. The zero value is empty,
// and Loops returns to that value, byte for byte, when the last loop ends.
//
// It is the one thing that a table's readers write, so a Clone must not copy it.
type Loops[K comparable, V any] struct {
	mu       sync.Mutex // orders readers; a writer has the table to itself
	head     *loop[K, V]
	attached int
}

// Range runs one loop over a table, and then over its NaN entries, if nans is
// not nil.
func (s *Loops[K, V]) Range(scan Scan[K, V], lookup func(K) (V, bool), nans *nan.List[K, V], yield func(K, V) bool) {
	l := &loop[K, V]{scan: scan}
	s.add(l)
	defer s.remove(l)

	more := true
	visit := func(key K, value V) bool {
		more = yield(key, value) && !l.cleared
		return more
	}
	scan(&l.Cursor, visit)
	for i := 0; more && i < len(l.keys); i++ {
		if value, ok := lookup(l.keys[i]); ok {
			visit(l.keys[i], value)
		}
	}
	if more && nans != nil && nans.Len() > 0 {
		s.finishScan(l)
		nans.All(visit)
	}
}

// BeforeMove must be called before any entry changes position, while the table
// can still be scanned. With no loop attached it costs one comparison.
func (s *Loops[K, V]) BeforeMove() {
	if s.attached != 0 {
		s.detach()
	}
}

// Cleared ends every loop. It must be called when the table is cleared.
func (s *Loops[K, V]) Cleared() {
	for l := s.head; l != nil; l = l.next {
		l.Detached, l.cleared = true, true
		clear(l.keys)
	}
	s.attached = 0
}

func (s *Loops[K, V]) detach() {
	for l := s.head; l != nil; l = l.next {
		if l.Detached {
			continue
		}
		// Count first: a growing slice would leave copies of keys behind that
		// nothing could wipe.
		n := 0
		l.scan(&Cursor{Next: l.Next}, func(K, V) bool { n++; return true })
		l.keys = make([]K, 0, n)
		l.scan(&Cursor{Next: l.Next}, func(key K, _ V) bool {
			l.keys = append(l.keys, key)
			return true
		})
		l.Detached = true
	}
	s.attached = 0
}

func (s *Loops[K, V]) add(l *loop[K, V]) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if l.next = s.head; l.next != nil {
		l.next.prev = l
	}
	s.head = l
	s.attached++
}

// finishScan records that l has no more use for the table's slots.
func (s *Loops[K, V]) finishScan(l *loop[K, V]) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !l.Detached {
		l.Detached = true
		s.attached--
	}
}

func (s *Loops[K, V]) remove(l *loop[K, V]) {
	clear(l.keys)
	s.mu.Lock()
	defer s.mu.Unlock()
	if !l.Detached {
		s.attached--
	}
	if l.prev != nil {
		l.prev.next = l.next
	} else {
		s.head = l.next
	}
	if l.next != nil {
		l.next.prev = l.prev
	}
	*l = loop[K, V]{}
}
