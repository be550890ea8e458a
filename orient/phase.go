package orient

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/epoch"
)

// binsPerInsert is the number of bins that an Insert rebuilds (1/ε in the paper).
// More would make inserts slower; fewer would need more bins per entry.
//
// It does so only if the entries and tombstones together exceed the capacity. So
// the graph of n bins never has more than n/binsPerInsert edges beyond that, and
// the emptier the table, the longer its phases.
const binsPerInsert = 16

// maintain takes one operation's share of growing or rebuilding the table.
func (t *table[K, V]) maintain() {
	if t.growing() {
		t.grow()
		return
	}
	before := t.rebuilt
	if t.rebuild(int(min(t.owed, binsPerInsert))) {
		t.nextPhase()
	} else {
		t.owed -= t.rebuilt - before
	}
}

// rebuild moves the entries of up to n more bins from the old half to the current
// one, and reports whether the old half is now empty. It stops early if the
// operation runs out of kickouts.
func (t *table[K, V]) rebuild(n int) (done bool) {
	t.ranks.sweep(epoch.Rate(binsPerGrow, 1), t.layout) // no call covers more bins
	old := t.phases + 1
	for end := min(t.rebuilt+uint32(n), t.vertices); t.rebuilt < end; {
		first := t.rebuilt
		primary := t.bins.primary.From(int(first))
		primary = primary[:min(len(primary), int(end-first), int(groupBins-first%groupBins))]
		inUse, rare := occupied(primary, old), uint64(0)
		if t.vertices > cachedBins {
			t.fetchEdges(primary, inUse)
		}
		for bin := range t.bins.rare.group(first) {
			if i := bin - first; i < uint32(len(primary)) {
				rare |= 1 << i
			}
		}
		for inUse |= rare; inUse != 0; inUse &= inUse - 1 {
			i := uint32(bits.TrailingZeros64(inUse))
			if !t.drain(primary[i].half(old)) || rare>>i&1 != 0 && !t.drainRare(first+i) {
				t.rebuilt = first + i
				return false
			}
		}
		t.rebuilt = first + uint32(len(primary))
	}
	return t.rebuilt == t.vertices
}

// occupied returns a bit for each of up to 64 bins, set if a phase's half is not
// empty. Which are cannot be predicted, so it does not branch.
func occupied(bins []quad, phase int) (set uint64) {
	for i := len(bins) - 1; i >= 0; i-- {
		h := bins[i].half(phase)
		set = set<<1 | -uint64(h[0]|h[1])>>63
	}
	return set
}

// cachedBins is about the most bins whose ranks and entries stay in the cache.
const cachedBins = 1 << 16

// fetchEdges reads what it will take to place the first old edge of each bin in a set, so
// that their cache misses overlap. In drain each would wait for the last.
func (t *table[K, V]) fetchEdges(primary []quad, set uint64) {
	for ; set != 0; set &= set - 1 {
		if w := primary[bits.TrailingZeros64(set)].half(t.phases + 1)[0]; w != 0 {
			fetch(t.ranks.pair(t.rankedEnds(t.entries.At(t.ref(w)).Hash())))
		}
	}
}

// drain empties two slots of the old half, and reports whether it could.
func (t *table[K, V]) drain(slots *[2]word) bool {
	for i := range slots {
		switch w := slots[i]; {
		case w == 0:
			continue
		case w.isTombstone():
			t.entries.Free(t.ref(w))
			t.tombstones--
		default:
			hash := t.entries.At(t.ref(w)).Hash()
			u, v := t.rankedEnds(hash)
			if x, y := t.ranks.pair(u, v); !t.placeLone(w, u, v, x, y) && !t.place(t.ref(w), hash) {
				return false
			}
		}
		slots[i] = 0
	}
	return true
}

// drainRare is drain for the rare slots of a bin, whose record it frees if it can.
// It works on a copy, since placing an edge may move the record.
func (t *table[K, V]) drainRare(bin uint32) bool {
	old := *t.bins.rare.find(bin).half(t.phases + 1)
	done := t.drain(&old)
	slots := *t.bins.rare.find(bin)
	*slots.half(t.phases + 1) = old
	t.bins.rare.put(bin, slots)
	return done
}

// nextPhase begins an empty graph in the half that rebuild has emptied, and gives
// the stashed entries the first claim on it.
func (t *table[K, V]) nextPhase() {
	t.phases++
	t.ranks.clock.Tick()
	t.vertices, t.rebuilt, t.owed = uint32(t.layout.Size()), 0, 0
	t.rare[t.phases&1] = 0

	waiting := t.stash
	t.stash = t.stash[:0] // it is refilled no faster than this loop reads
	for _, r := range waiting {
		if !t.place(r, t.entries.At(r).Hash()) {
			t.spill(r)
		}
	}
}
