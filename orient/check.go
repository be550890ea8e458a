package orient

import (
	"errors"
	"fmt"
)

// check reports the first broken invariant of each kind.
func (m *Map[K, V]) check() error { return errors.Join(m.checkSlots(), m.checkPhase()) }

// checkSlots checks that each entry in use is in one place, where find looks.
func (m *Map[K, V]) checkSlots() error {
	live, tombstones := len(m.stash), 0
	for at, w := range m.words() {
		e := m.entries.At(m.ref(*w))
		if u, v := m.ends(e.Hash()); at != u && at != v {
			return fmt.Errorf("bin %d holds an edge between %d and %d", at, u, v)
		}
		if w.isTombstone() == e.Live() {
			return fmt.Errorf("bin %d is wrong about whether entry %d is deleted", at, m.ref(*w))
		}
		if w.isTombstone() {
			tombstones++
			continue
		}
		live++
		if _, found := m.find(e.Key, m.hash(&m.hasher, e.Key)); found != w {
			return fmt.Errorf("key %v in bin %d is not found there", e.Key, at)
		}
	}
	if live != m.entries.Live() || live+tombstones != m.entries.InUse() {
		return fmt.Errorf("%d entries and %d tombstones are placed, but %d of %d are live",
			live, tombstones, m.entries.Live(), m.entries.InUse())
	}
	if tombstones != m.tombstones {
		return fmt.Errorf("%d tombstones are placed and %d counted", tombstones, m.tombstones)
	}
	return nil
}

// checkPhase checks that the good edges form a forest that the ranks know, and
// that the rebuild has left nothing behind.
func (m *Map[K, V]) checkPhase() error {
	parent := map[uint32]uint32{}
	root := func(v uint32) uint32 {
		for p, ok := parent[v]; ok; p, ok = parent[v] {
			v = p
		}
		return v
	}
	for i := m.layout.Skip(0); i < m.layout.Size(); i = m.layout.Skip(i + 1) {
		v := uint32(i)
		for j := range uint32(halfSlots) {
			s := slot{v, j}
			if (v < m.rebuilt || m.layout.Growing()) && m.bins.get(s, m.phases+1) != 0 {
				return fmt.Errorf("bin %d has been rebuilt, but its old half is not empty", v)
			}
			w := m.at(s)
			if w == 0 || j == badSlot {
				continue
			}
			hash := m.entries.At(m.ref(w)).Hash()
			if _, _, _, apart := m.ranks.compare(m.rankedEnds(hash)); apart {
				return fmt.Errorf("the ranks do not know an edge of bin %d", v)
			}
			a, b := root(v), root(m.target(s))
			if a == b {
				return fmt.Errorf("a good edge of bin %d closes a cycle", v)
			}
			parent[a] = b
		}
	}
	return nil
}
