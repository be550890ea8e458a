package deamortized

import (
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// A Home is a first level, to which a Table gives entries back (section 5.1).
type Home[K comparable, V any] interface {
	// Adopt stores e if there is room for it. It does not panic.
	Adopt(e Entry[K, V], hash uint64) bool
}

// A walker is an entry that has no cell, and the side that it will try next.
type walker[K comparable, V any] struct {
	Entry[K, V]
	hash uint64
	side int8
}

// Add adds an entry whose key is absent, and works on the queue, in at most
// limit steps altogether. It returns how many it took.
//
// The paper queues every entry. Here one with a vacant cell takes it at once,
// rather than wait behind a walk that may be endless, and one that would be
// first in the queue starts to walk without joining it.
func (t *Table[K, V]) Add(e Entry[K, V], hash uint64, limit int, home Home[K, V]) (steps int) {
	c0, c1 := cell(t.rows, hash, 0), cell(t.rows, hash, 1)
	c := c0 ^ (c0^c1)&(-int(*t.tags.At(c0))>>8) // c0 if it is vacant
	switch tag := t.tags.At(c); {
	case *tag == tags.Empty:
		*tag, *t.entries.At(c) = tagOf(hash), e
		t.len++
		if t.queue.len == 0 {
			return 1
		}
		return 1 + t.Walk(limit-1, home)
	case t.queue.len == 0:
		t.len++
		return t.walk(walker[K, V]{Entry: e, hash: hash}, true, limit, home)
	}
	t.Enqueue(e, hash)
	return t.Walk(limit, home)
}

// Enqueue adds an entry whose key is absent to the back of the queue.
func (t *Table[K, V]) Enqueue(e Entry[K, V], hash uint64) {
	t.queue.pushBack(walker[K, V]{Entry: e, hash: hash})
	t.len++
}

// Waiting reports whether Walk has work to do.
func (t *Table[K, V]) Waiting() bool { return t.queue.len != 0 }

// Walk is the loop of Algorithms 4 and 5. It works on the queue for at most
// limit steps, each a move or a stash, and returns how many it took. Each entry
// in hand is first offered to home, unless that is nil.
func (t *Table[K, V]) Walk(limit int, home Home[K, V]) (steps int) {
	return t.walk(walker[K, V]{}, false, limit, home)
}

// walk is Walk, with y in hand at first if holding is set.
func (t *Table[K, V]) walk(y walker[K, V], holding bool, limit int, home Home[K, V]) (steps int) {
	defer func() { // deferred, because hashing an evicted key may panic
		if holding {
			t.queued(t.queue.pushFront(y))
		}
	}()
	for ; steps < limit && (holding || t.queue.len != 0); steps++ {
		if !holding {
			if t.watched() {
				t.Loops.Moved(queuePart.At(int(t.queue.front())), loops.Hand)
			}
			y, holding = t.queue.remove(t.queue.front()), true
		}
		if holding = t.step(&y, home); !holding {
			t.endWalk()
		}
	}
	return steps
}

// queued reports that the entry in hand is now in a node.
func (t *Table[K, V]) queued(n link) {
	if t.watched() {
		t.Loops.Moved(loops.Hand, queuePart.At(int(n)))
	}
}

// step finds y a place, and reports whether y is now the entry that was there.
func (t *Table[K, V]) step(y *walker[K, V], home Home[K, V]) (evicted bool) {
	if home != nil && home.Adopt(y.Entry, y.hash) {
		if t.watched() {
			t.adopted(loops.Hand, home, y.Key, y.hash)
		}
		t.len--
		return false
	}
	c := cell(t.rows, y.hash, int(y.side))
	tag, e := t.tags.At(c), t.entries.At(c)
	if *tag == tags.Empty {
		*tag, *e = tagOf(y.hash), y.Entry
		if t.watched() {
			t.Loops.Moved(loops.Hand, t.cellAt(c))
		}
		return false
	}
	if t.endless(y.hash, y.side) {
		t.stashes++
		t.queued(t.queue.pushBack(*y))
		return false
	}
	next := walker[K, V]{*e, t.Hasher.HashKept(e.Key), 1 - y.side}
	*tag, *e = tagOf(y.hash), y.Entry
	*y = next
	if t.watched() {
		t.Loops.Swapped(loops.Hand, t.cellAt(c))
	}
	t.walked++
	return true
}

// endless reports whether the walk should be stashed before its next move.
//
// A walk is endless exactly when it is about to put the same key on the same
// side for the second time. (Observation 4.1 counts repeated cells instead,
// which also condemns some walks that would end.)
func (t *Table[K, V]) endless(hash uint64, side int8) bool {
	if t.detector != nil {
		return !t.detector.add(hash ^ uint64(side))
	}
	return t.walked >= walkCap
}

func (t *Table[K, V]) endWalk() {
	t.walked = 0
	if t.detector != nil {
		t.detector.reset()
	}
}

// sweepReach is the number of cells that Sweep searches for an entry.
const sweepReach = 8

// Sweep offers home the next entry in a rotation over the cells, and returns
// the number of cells passed. Without it an entry goes home only if a walk
// happens to evict it, and the second level settles at a far larger size.
func (t *Table[K, V]) Sweep(home Home[K, V]) (passed int) {
	for passed < sweepReach {
		c := t.nextCell(t.sweep)
		if c >= t.Cells() {
			c = 0
		}
		t.sweep = c + 1
		passed++
		if *t.tags.At(c) == tags.Empty {
			continue
		}
		e := t.entries.At(c)
		if hash := t.Hasher.HashKept(e.Key); home.Adopt(*e, hash) {
			if t.watched() {
				t.adopted(t.cellAt(c), home, e.Key, hash)
			}
			t.vacate(c)
			t.len--
		}
		break
	}
	return passed
}
