package linear

import (
	"errors"
	"fmt"
	"slices"
)

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	t := m.t
	if t.band != t.sizes.For(t.len) {
		return fmt.Errorf("%d entries are in a table for %+v", t.len, t.band)
	}
	n, counted := 0, newCensus(t.scale.blocks())
	for slot, mark := range t.marks {
		if mark == vacant {
			continue
		}
		key := t.entries[slot].key
		hash := t.hasher.Hash(key)
		point := t.scale.point(hash)
		i, found := t.search(key, hash, home(point))
		if !found || t.marks.slot(i) != slot || mark != markOf(reach(point, i)) {
			return fmt.Errorf("a search for key %v does not end at its slot %d and mark %d", key, slot, mark)
		}
		if i > home(point) && t.reachAt(t.marks.slot(i-1)) < reach(point, i-1) {
			return fmt.Errorf("key %v belongs before slot %d", key, slot)
		}
		counted.add(t.scale.block(hash))
		n++
	}
	if n != t.len {
		return fmt.Errorf("%d entries are counted as %d", n, t.len)
	}
	if !slices.Equal(counted.counts, t.census.counts) || !slices.Equal(counted.nonempty, t.census.nonempty) {
		return errors.New("the census of the blocks is stale")
	}
	return nil
}
