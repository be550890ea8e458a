package linear

import (
	"errors"
	"fmt"
	"slices"
)

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	if m.band != m.sizes.For(m.len) {
		return fmt.Errorf("%d entries are in a table for %+v", m.len, m.band)
	}
	n, counted := 0, newCensus(m.blocks())
	for slot, mark := range m.marks {
		if mark == vacant {
			continue
		}
		key := m.entries[slot].key
		hash := m.hasher.Hash(key)
		point := m.point(hash)
		i, found := m.search(key, hash, home(point))
		if !found || m.marks.slot(i) != slot || mark != markOf(reach(point, i)) {
			return fmt.Errorf("a search for key %v does not end at its slot %d and mark %d", key, slot, mark)
		}
		if i > home(point) && m.reachAt(m.marks.slot(i-1)) < reach(point, i-1) {
			return fmt.Errorf("key %v belongs before slot %d", key, slot)
		}
		counted.add(m.block(hash))
		n++
	}
	if n != m.len {
		return fmt.Errorf("%d entries are counted as %d", n, m.len)
	}
	if !slices.Equal(counted.counts, m.census.counts) || !slices.Equal(counted.nonempty, m.census.nonempty) {
		return errors.New("the census of the blocks is stale")
	}
	return nil
}
