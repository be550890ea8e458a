package orient

import (
	"errors"
	"fmt"
)

// check reports the first broken invariant of each kind.
func (t *table[K, V]) check() error { return errors.Join(t.checkSlots(), t.checkPhase()) }

// checkSlots checks that each entry in use is in one place, where find looks.
func (t *table[K, V]) checkSlots() error {
	live, tombstones := len(t.stash), 0
	for at, w := range t.words() {
		e := t.entries.At(t.ref(*w))
		if u, v := t.ends(e.Hash()); at != u && at != v {
			return fmt.Errorf("bin %d holds an edge between %d and %d", at, u, v)
		}
		if w.isTombstone() == e.Live() {
			return fmt.Errorf("bin %d is wrong about whether entry %d is deleted", at, t.ref(*w))
		}
		if w.isTombstone() {
			tombstones++
			continue
		}
		live++
		if _, found := t.find(e.Key, t.hash(&t.hasher, e.Key)); found != w {
			return fmt.Errorf("key %v in bin %d is not found there", e.Key, at)
		}
	}
	if live != t.entries.Live() || live+tombstones != t.entries.InUse() {
		return fmt.Errorf("%d entries and %d tombstones are placed, but %d of %d are live",
			live, tombstones, t.entries.Live(), t.entries.InUse())
	}
	if tombstones != t.tombstones {
		return fmt.Errorf("%d tombstones are placed and %d counted", tombstones, t.tombstones)
	}
	return nil
}

// checkPhase checks that the good edges form a forest that the ranks know, and
// that the rebuild has left nothing behind.
func (t *table[K, V]) checkPhase() error {
	parent := map[uint32]uint32{}
	root := func(v uint32) uint32 {
		for p, ok := parent[v]; ok; p, ok = parent[v] {
			v = p
		}
		return v
	}
	for i := t.layout.Skip(0); i < t.layout.Size(); i = t.layout.Skip(i + 1) {
		v := uint32(i)
		for j := range uint32(halfSlots) {
			s := slot{v, j}
			if (v < t.rebuilt || t.layout.Growing()) && t.bins.get(s, t.phases+1) != 0 {
				return fmt.Errorf("bin %d has been rebuilt, but its old half is not empty", v)
			}
			w := t.at(s)
			if w == 0 || j == badSlot {
				continue
			}
			hash := t.entries.At(t.ref(w)).Hash()
			if _, _, _, apart := t.ranks.compare(t.rankedEnds(hash)); apart {
				return fmt.Errorf("the ranks do not know an edge of bin %d", v)
			}
			a, b := root(v), root(t.target(s))
			if a == b {
				return fmt.Errorf("a good edge of bin %d closes a cycle", v)
			}
			parent[a] = b
		}
	}
	return nil
}
