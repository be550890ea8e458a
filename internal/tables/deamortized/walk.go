package deamortized

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// A Home is a first level, to which a Table gives entries back (section 5.1).
type Home interface {
	// Adopt takes an entry, leaving it zero, if there is room for it. It says where it
	// has put it, and does not panic.
	Adopt(entry unsafe.Pointer, hash uint64) (at loops.Position, ok bool)
}

// A walker describes an entry that has no cell.
type walker struct {
	hash uint64
	side int8 // that it will try next
}

// Admit returns the address at which the caller must store an entry whose key is absent,
// and the steps that it has taken: one or none. Then, if t is Waiting, the caller must Walk.
//
// The paper queues every entry. Here one with a vacant cell takes it at once,
// rather than wait behind a walk that may be endless, and one that would be
// first in the queue starts to walk without joining it.
func (t *Table) Admit(hash uint64) (entry unsafe.Pointer, steps int) {
	c0, c1 := cell(t.rows, hash, 0), cell(t.rows, hash, 1)
	c := c0 ^ (c0^c1)&(-int(*t.tags.At(c0))>>8) // c0 if it is vacant
	switch tag := t.tags.At(c); {
	case *tag == tags.Empty:
		*tag = tagOf(hash)
		t.len++
		return t.entries.At(c), 1
	case t.queue.len == 0:
		t.hand, t.holding = walker{hash: hash}, true
		t.len++
		return t.queue.entry(0), 0
	}
	return t.Enqueue(hash), 0
}

// Enqueue is Admit to the back of the queue.
func (t *Table) Enqueue(hash uint64) (entry unsafe.Pointer) {
	t.len++
	return t.queue.entry(t.queue.pushBack(walker{hash: hash}))
}

// Waiting reports whether Walk has work to do.
func (t *Table) Waiting() bool { return t.holding || t.queue.len != 0 }

// Walk is the loop of Algorithms 4 and 5. It works on the queue for at most
// limit steps, each a move or a stash, and returns how many it took. Each entry
// in hand is first offered to home, unless that is nil.
func (t *Table) Walk(limit int, home Home) (steps int) {
	defer func() { // deferred, because hashing an evicted key may panic
		if t.holding {
			t.putDown(t.queue.pushFront(t.hand))
		}
	}()
	for ; steps < limit && t.Waiting(); steps++ {
		if !t.holding {
			t.pickUp(t.queue.front())
		}
		if t.step(home); !t.holding {
			t.endWalk()
		}
	}
	return steps
}

// pickUp takes a node's entry in hand.
func (t *Table) pickUp(n link) {
	t.hand, t.holding = t.queue.remove(n), true
	t.Type.Swap(t.queue.entry(0), t.queue.entry(n))
	t.moved(queuePart.At(int(n)), loops.Hand)
}

// putDown leaves the entry in hand in a new node.
func (t *Table) putDown(n link) {
	t.holding = false
	t.Type.Swap(t.queue.entry(0), t.queue.entry(n))
	t.moved(loops.Hand, queuePart.At(int(n)))
}

// step finds the entry in hand a place, and picks up any entry that was there.
func (t *Table) step(home Home) {
	y, hand := t.hand, t.queue.entry(0)
	if home != nil {
		if at, ok := home.Adopt(hand, y.hash); ok {
			t.moved(loops.Hand, at)
			t.holding = false
			t.len--
			return
		}
	}
	c := cell(t.rows, y.hash, int(y.side))
	tag, e := t.tags.At(c), t.entries.At(c)
	switch {
	case *tag == tags.Empty:
		t.holding = false
		if t.Loops.Running() {
			t.Loops.Moved(loops.Hand, t.cellAt(c))
		}
	case t.endless(y.hash, y.side):
		t.stashes++
		t.putDown(t.queue.pushBack(y))
		return
	default:
		t.hand = walker{t.HashOf(e), 1 - y.side}
		t.walked++
		if t.Loops.Running() {
			t.Loops.Swapped(loops.Hand, t.cellAt(c))
		}
	}
	*tag = tagOf(y.hash)
	t.Type.Swap(hand, e)
}

// endless reports whether the walk should be stashed before its next move.
//
// A walk is endless exactly when it is about to put the same key on the same
// side for the second time. (Observation 4.1 counts repeated cells instead,
// which also condemns some walks that would end.)
func (t *Table) endless(hash uint64, side int8) bool {
	if t.detector != nil {
		return !t.detector.add(hash ^ uint64(side))
	}
	return t.walked >= walkCap
}

func (t *Table) endWalk() {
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
func (t *Table) Sweep(home Home) (passed int) {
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
		if at, ok := home.Adopt(e, t.HashOf(e)); ok {
			t.moved(t.cellAt(c), at)
			*t.tags.At(c) = tags.Empty
			t.len--
		}
		break
	}
	return passed
}
