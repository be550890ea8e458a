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
func (t *table[K, V]) place(r entries.Ref, hash uint64) bool {
	u, v := t.ends(hash)
	a, b := t.rankedEnds(hash)
	source, _, join, apart := t.ranks.compare(a, b)
	if !apart {
		t.placeBad(r, hash, u, v)
		return true
	}
	if source != a {
		u = v
	}
	// Most walks would end where they began, so spare them the trip through graph.
	half := t.bins.primary.At(int(u)).half(t.phases)
	for i, w := range half {
		if w == 0 {
			t.ranks.unite(join)
			half[i] = t.word(r, hash)
			return true
		}
	}
	flips := t.dancer.plan(t, u)
	if t.kicked > 0 && flips > 0 && t.kicked+flips > t.dancer.length {
		return false
	}
	t.ranks.unite(join)
	s := t.dancer.reverse(t, flips)
	if t.bins.set(s, t.phases, t.word(r, hash)); s.index == primaries {
		t.markRare(hash)
	}
	t.kicked += flips
	t.kickouts += flips
	t.mostKickouts = max(t.mostKickouts, t.kicked)
	return true
}

// placeLone is a shortcut for place, given the ranked ends of an edge and their nodes.
// It reports whether one end was a lone vertex, which has no edges and needs no walk.
// No bin may be split, since the ranks must name the true bins.
func (t *table[K, V]) placeLone(w word, u, v uint32, x, y *rankNode) (ok bool) {
	inline.Do2(func() {
		if u, ok = t.ranks.attach(u, v, x, y); ok {
			t.bins.primary.At(int(u)).half(t.phases)[0] = w
		}
	})
	return ok
}

// rankedEnds is ends as the ranks see it. While bins are being split, they go on
// describing the graph of unsplit bins: if that has no cycle, neither has the true one.
func (t *table[K, V]) rankedEnds(hash uint64) (u, v uint32) {
	return hashing.Reduce(uint32(hash>>32), t.vertices), hashing.Reduce(uint32(hash), t.vertices)
}

// placeBad places an edge that closes a cycle. Viable keys have one such edge in
// a component at most, and so never reach the stash.
func (t *table[K, V]) placeBad(r entries.Ref, hash uint64, u, v uint32) {
	for _, end := range [...]uint32{u, v} {
		if s := (slot{end, badSlot}); t.vacant(s) {
			t.bins.set(s, t.phases, t.word(r, hash))
			t.markRare(hash)
			return
		}
	}
	t.spill(r)
}

// spill puts an entry in the stash.
func (t *table[K, V]) spill(r entries.Ref) {
	t.stash = append(t.stash, r)
	t.markRare(t.entries.At(r).Hash())
}

// remove takes a deleted entry out of slot w, or out of the stash if w is nil.
//
// The ranks cannot forget an edge, so were its key to return in this phase, it
// would seem to close a cycle. An edge that they know stays as a tombstone.
func (t *table[K, V]) remove(r entries.Ref, w *word) {
	if w == nil {
		i := slices.Index(t.stash, r)
		t.stash = slices.Delete(t.stash, i, i+1)
	} else {
		// Only an edge that the ranks know is where tombstone looks.
		if *w = word(r); t.tombstone(t.entries.At(r).Hash()) == w {
			t.tombstones++
			return
		}
		*w = 0
	}
	t.entries.Free(r)
}

// revive puts a key in the place of its tombstone, and reports whether it had one.
func (t *table[K, V]) revive(key K, value V, hash uint64) bool {
	w := t.tombstone(hash)
	if w != nil {
		t.entries.Revive(t.ref(*w), key, value, hash)
		*w = t.word(t.ref(*w), hash)
		t.tombstones--
	}
	return w != nil
}

// tombstone returns the slot of a tombstone that this phase left for hash, or nil.
func (t *table[K, V]) tombstone(hash uint64) *word {
	u, v := t.ends(hash)
	buries := func(w word) bool { return w.isTombstone() && t.entries.At(t.ref(w)).Hash() == hash }
	for _, end := range [...]uint32{u, v} {
		half := t.bins.primary.At(int(end)).half(t.phases)
		if buries(half[0]) {
			return &half[0]
		}
		if buries(half[1]) {
			return &half[1]
		}
		if t.mayBeRare(hash) {
			if q := t.bins.rare.find(end); q != nil && buries(q.half(t.phases)[0]) {
				return &q.half(t.phases)[0]
			}
		}
	}
	return nil
}

func (t *table[K, V]) at(s slot) word     { return t.bins.get(s, t.phases) }
func (t *table[K, V]) vacant(s slot) bool { return t.at(s) == 0 }

func (t *table[K, V]) flip(from, to slot) {
	w := t.clean(t.at(from))
	t.bins.set(to, t.phases, w)
	if to.index == primaries {
		t.markRare(t.entries.At(t.ref(w)).Hash())
	}
}

func (t *table[K, V]) target(s slot) uint32 {
	u, v := t.ends(t.entries.At(t.ref(t.at(s))).Hash())
	return u ^ v ^ s.vertex
}
