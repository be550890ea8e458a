package engine

import "slices"

// Reserve makes room for n entries in all.
func (t *Table[K, V]) Reserve(keys Keys[K, V], n int) {
	if n <= t.reserved {
		return
	}
	n = max(n, t.reserved+t.reserved/4) // so that many small calls take linear time
	for s := range t.segments {
		if s.Size() < SlotsFor(n, s.depth) {
			t.Resize(keys, n)
			break
		}
	}
	t.reserved = n
}

// Resize moves the entries to new segments with room for n. Nothing changes
// until those are complete, since keys may panic.
func (t *Table[K, V]) Resize(keys Keys[K, V], n int) {
	c := &Table[K, V]{changes: t.changes + 1}
	c.Init(n)
	room := make([]uint32, runSlots)
	for s := range t.segments {
		for base := uint(0); base < s.Size(); base += runSlots {
			run, hashes := s.run(keys, base, room)
			for i, low := range hashes {
				if run.Occupied(i) {
					*c.Add(keys, hashOf(*run.index.tag(uint(i)), low), true) = run.Slots[i]
				}
			}
		}
		for i := range s.overflow() {
			*c.Add(keys, s.overflow()[i].hash, true) = s.overflow()[i].Slot
		}
	}
	if t.Loops.Running() {
		t.retire(keys, slices.Collect(t.segments), c.viewOf)
	}
	c.Guard = t.Guard
	t.Directory, t.reserved, t.changes = c.Directory, n, c.changes
}
