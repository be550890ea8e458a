package linear

// place adds an entry at the index where it belongs, and moves the rest of the run
// up by one slot.
func (t *table[K, V]) place(e entry[K, V], hash uint64, i int) {
	mark := markOf(reach(t.point(hash), i))
	i = t.marks.slot(i)
	if t.marks[i] != vacant {
		end := t.marks.vacancy(i)
		t.marks.lengthen(i, end)
		moveUp(t.marks, i, end)
		moveUp(t.entries, i, end)
	}
	t.marks[i] = mark
	t.store(i, e)
	t.census.add(t.block(hash))
}

// remove deletes the entry in slot i, and moves back by one slot those after it
// that are not at home.
func (t *table[K, V]) remove(hash uint64, i int) {
	end := t.marks.anchor(i + 1)
	t.shorten(i+1, end)
	moveDown(t.marks, i, end-1)
	moveDown(t.entries, i, end-1)
	last := t.marks.slot(end - 1)
	t.marks[last] = vacant
	t.store(last, entry[K, V]{})
	t.census.remove(t.block(hash))
}

// shorten takes a slot from the reaches from index lo up to end. If the user's hash
// panics, they stay as they were.
func (t *table[K, V]) shorten(lo, end int) {
	i := end // those from here on are done
	defer func() {
		if i > lo {
			t.marks.lengthen(i, end)
		}
	}()
	for i > lo {
		slot := t.marks.slot(i - 1)
		reach := t.reachAt(slot) - perSlot
		t.marks[slot] = markOf(reach)
		// The entry before has a reach at most one slot less, so one hash can
		// vouch for many marks that stay far.
		i -= 1 + int((max(reach, far)-far)/perSlot)
	}
}

// moveUp moves the elements of a ring from slot i up to index end into the next
// places.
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
