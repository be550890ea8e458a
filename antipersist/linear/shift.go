package linear

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/inline"
)

// Most updates change one window only. Those have paths of their own, which make
// no call, so that the compiler can keep everything in registers.

// placeNear adds an entry and reports true, if its home's window has a vacancy and no
// other key with the same point.
func (t *table[K, V]) placeNear(e entry[K, V], hash uint64) (placed bool) {
	inline.Do1(func() {
		point := t.scale.point(hash)
		have, want := t.marks.whole(home(point)), wanted(point)
		gap := have.match(vacant)
		if gap == 0 || have.match(want) != 0 {
			return
		}
		after, near := have.below(want), t.window(home(point))
		t.marks.setWhole(home(point), have.with(want, after, gap))
		i, at := gap.first(), after.first()
		if unsafe.Sizeof(e) <= 32 {
			// Few entries move, but how few is unpredictable. Small ones are
			// cheaper to copy onto themselves than a branch is to get wrong.
			i = stepBack(near, i, at)
			i = stepBack(near, i, at)
			i = stepBack(near, i, at)
		}
		for i != at {
			i = stepBack(near, i, at)
		}
		near[at&(window-1)] = e
		t.census.add(t.scale.block(hash))
		t.scrub(near)
		placed = true
	})
	return placed
}

// stepBack fills slot i from the slot before and returns that, unless i is at.
// Then it changes nothing, without a branch.
func stepBack[T any](near *[window]T, i, at int) int {
	from := i + (at-i)>>63
	near[i&(window-1)] = near[from&(window-1)]
	return from
}

// place adds an entry at the index where it belongs, and moves the rest of the run
// up by one slot.
func (t *table[K, V]) place(e entry[K, V], hash uint64, i int) {
	mark := markOf(reach(t.scale.point(hash), i))
	i = t.marks.slot(i)
	moveUp(t.entries, i, t.marks.insert(i, mark))
	t.store(i, e)
	t.census.add(t.scale.block(hash))
}

// remove deletes the entry in slot i, and moves back by one slot those after it
// that are not at home. If the user's hash panics, t stays as it was.
func (t *table[K, V]) remove(hash uint64, i int) {
	mark := t.marks[i]
	last, movedFar := t.marks.delete(i)
	if movedFar {
		t.remeasure(i, last, mark)
	}
	moveDown(t.entries, i, last)
	t.store(t.marks.slot(last), entry[K, V]{})
	t.census.remove(t.scale.block(hash))
}

// remeasure corrects the far marks from slot lo up to index hi, which have moved back
// ahead of their entries. If the user's hash panics, it puts back the deleted mark.
func (t *table[K, V]) remeasure(lo, hi int, deleted uint8) {
	i := hi - 1
	defer func() {
		if i >= lo {
			t.marks.insert(lo, deleted)
		}
	}()
	for ; i >= lo; i-- {
		if mark := &t.marks[t.marks.slot(i)]; *mark == far {
			reach := t.measure(t.marks.slot(i+1)) - perSlot
			*mark = markOf(reach)
			// The entry before has a reach at most one slot less, so one hash can
			// vouch for many marks that stay far.
			i -= int((max(reach, far) - far) / perSlot)
		}
	}
}

// moveUp moves the elements of a ring from slot i up to index end into the next
// places. Unlike an assignment, copy is sure to keep their padding zero.
func moveUp[T any](ring []T, i, end int) {
	if last := len(ring) - 1; end > last {
		copy(ring[1:], ring[:end-len(ring)])
		copy(ring, ring[last:])
		end = last
	}
	copy(ring[i+1:], ring[i:end])
}

// moveDown undoes moveUp.
func moveDown[T any](ring []T, i, end int) {
	last := len(ring) - 1
	copy(ring[i:min(end, last)], ring[i+1:])
	if end > last {
		copy(ring[last:], ring)
		copy(ring[:end-len(ring)], ring[1:])
	}
}
