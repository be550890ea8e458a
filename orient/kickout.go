package orient

import (
	"slices"

	"github.com/aviary/aviary/internal/base/entries"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
)

// place puts an entry in the current half of one of its bins, or in the stash.
//
// An operation may place several entries, and they share one walk's length of
// kickouts. If this entry needs more than are left, place changes nothing and
// returns false. The first placement of an operation always goes ahead.
func (m *Map[K, V]) place(r entries.Ref, hash uint64) bool {
	u, v := m.ends(hash)
	a, b := m.rankedEnds(hash)
	source, _, join, apart := m.ranks.compare(a, b)
	if !apart {
		m.placeBad(r, hash, u, v)
		return true
	}
	if source != a {
		u = v
	}
	// Most walks would end where they began, so spare them the trip through graph.
	half := m.bins.primary.At(int(u)).half(m.phases)
	for i, w := range half {
		if w == 0 {
			m.ranks.unite(join)
			half[i] = m.word(r, hash)
			return true
		}
	}
	flips := m.dancer.plan(m, u)
	if m.kicked > 0 && flips > 0 && m.kicked+flips > m.dancer.length {
		return false
	}
	m.ranks.unite(join)
	s := m.dancer.reverse(m, flips)
	if m.bins.set(s, m.phases, m.word(r, hash)); s.index == primaries {
		m.markRare(hash)
	}
	m.kicked += flips
	m.kickouts += flips
	m.mostKickouts = max(m.mostKickouts, m.kicked)
	return true
}

// placeLone is a shortcut for place, given the ranked ends of an edge and their nodes.
// It reports whether one end was a lone vertex, which has no edges and needs no walk.
// No bin may be split, since the ranks must name the true bins.
func (m *Map[K, V]) placeLone(w word, u, v uint32, x, y *rankNode) (ok bool) {
	inline.Do2(func() {
		if u, ok = m.ranks.attach(u, v, x, y); ok {
			m.bins.primary.At(int(u)).half(m.phases)[0] = w
		}
	})
	return ok
}

// rankedEnds is ends as the ranks see it. While bins are being split, they go on
// describing the graph of unsplit bins: if that has no cycle, neither has the true one.
func (m *Map[K, V]) rankedEnds(hash uint64) (u, v uint32) {
	return hashing.Reduce(uint32(hash>>32), m.vertices), hashing.Reduce(uint32(hash), m.vertices)
}

// placeBad places an edge that closes a cycle. Viable keys have one such edge in
// a component at most, and so never reach the stash.
func (m *Map[K, V]) placeBad(r entries.Ref, hash uint64, u, v uint32) {
	for _, end := range [...]uint32{u, v} {
		if s := (slot{end, badSlot}); m.vacant(s) {
			m.bins.set(s, m.phases, m.word(r, hash))
			m.markRare(hash)
			return
		}
	}
	m.spill(r)
}

// spill puts an entry in the stash.
func (m *Map[K, V]) spill(r entries.Ref) {
	m.stash = append(m.stash, r)
	m.markRare(m.entries.At(r).Hash())
}

// remove takes a deleted entry out of slot w, or out of the stash if w is nil.
//
// The ranks cannot forget an edge, so were its key to return in this phase, it
// would seem to close a cycle. An edge that they know stays as a tombstone.
func (m *Map[K, V]) remove(r entries.Ref, w *word) {
	if w == nil {
		i := slices.Index(m.stash, r)
		m.stash = slices.Delete(m.stash, i, i+1)
	} else {
		// Only an edge that the ranks know is where tombstone looks.
		if *w = word(r); m.tombstone(m.entries.At(r).Hash()) == w {
			m.tombstones++
			return
		}
		*w = 0
	}
	m.entries.Free(r)
}

// revive puts a key in the place of its tombstone, and reports whether it had one.
func (m *Map[K, V]) revive(key K, value V, hash uint64) bool {
	w := m.tombstone(hash)
	if w != nil {
		m.entries.Revive(m.ref(*w), key, value, hash)
		*w = m.word(m.ref(*w), hash)
		m.tombstones--
	}
	return w != nil
}

// tombstone returns the slot of a tombstone that this phase left for hash, or nil.
func (m *Map[K, V]) tombstone(hash uint64) *word {
	u, v := m.ends(hash)
	buries := func(w word) bool { return w.isTombstone() && m.entries.At(m.ref(w)).Hash() == hash }
	for _, end := range [...]uint32{u, v} {
		half := m.bins.primary.At(int(end)).half(m.phases)
		if buries(half[0]) {
			return &half[0]
		}
		if buries(half[1]) {
			return &half[1]
		}
		if m.mayBeRare(hash) {
			if q := m.bins.rare.find(end); q != nil && buries(q.half(m.phases)[0]) {
				return &q.half(m.phases)[0]
			}
		}
	}
	return nil
}

func (m *Map[K, V]) at(s slot) word     { return m.bins.get(s, m.phases) }
func (m *Map[K, V]) vacant(s slot) bool { return m.at(s) == 0 }

func (m *Map[K, V]) flip(from, to slot) {
	w := m.clean(m.at(from))
	m.bins.set(to, m.phases, w)
	if to.index == primaries {
		m.markRare(m.entries.At(m.ref(w)).Hash())
	}
}

func (m *Map[K, V]) target(s slot) uint32 {
	u, v := m.ends(m.entries.At(m.ref(m.at(s))).Hash())
	return u ^ v ^ s.vertex
}
