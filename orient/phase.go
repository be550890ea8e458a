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
func (m *Map[K, V]) maintain() {
	if m.growing() {
		m.grow()
		return
	}
	before := m.rebuilt
	if m.rebuild(int(min(m.owed, binsPerInsert))) {
		m.nextPhase()
	} else {
		m.owed -= m.rebuilt - before
	}
}

// rebuild moves the entries of up to n more bins from the old half to the current
// one, and reports whether the old half is now empty. It stops early if the
// operation runs out of kickouts.
func (m *Map[K, V]) rebuild(n int) (done bool) {
	m.ranks.sweep(epoch.Rate(binsPerGrow, 1), m.layout) // no call covers more bins
	old := m.phases + 1
	for end := min(m.rebuilt+uint32(n), m.vertices); m.rebuilt < end; {
		first := m.rebuilt
		primary := m.bins.primary.From(int(first))
		primary = primary[:min(len(primary), int(end-first), int(groupBins-first%groupBins))]
		inUse, rare := occupied(primary, old), uint64(0)
		if m.vertices > cachedBins {
			m.fetchEdges(primary, inUse)
		}
		for bin := range m.bins.rare.group(first) {
			if i := bin - first; i < uint32(len(primary)) {
				rare |= 1 << i
			}
		}
		for inUse |= rare; inUse != 0; inUse &= inUse - 1 {
			i := uint32(bits.TrailingZeros64(inUse))
			if !m.drain(primary[i].half(old)) || rare>>i&1 != 0 && !m.drainRare(first+i) {
				m.rebuilt = first + i
				return false
			}
		}
		m.rebuilt = first + uint32(len(primary))
	}
	return m.rebuilt == m.vertices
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
func (m *Map[K, V]) fetchEdges(primary []quad, set uint64) {
	for ; set != 0; set &= set - 1 {
		if w := primary[bits.TrailingZeros64(set)].half(m.phases + 1)[0]; w != 0 {
			fetch(m.ranks.pair(m.rankedEnds(m.entries.At(m.ref(w)).Hash())))
		}
	}
}

// drain empties two slots of the old half, and reports whether it could.
func (m *Map[K, V]) drain(slots *[2]word) bool {
	for i := range slots {
		switch w := slots[i]; {
		case w == 0:
			continue
		case w.isTombstone():
			m.entries.Free(m.ref(w))
			m.tombstones--
		default:
			hash := m.entries.At(m.ref(w)).Hash()
			u, v := m.rankedEnds(hash)
			if x, y := m.ranks.pair(u, v); !m.placeLone(w, u, v, x, y) && !m.place(m.ref(w), hash) {
				return false
			}
		}
		slots[i] = 0
	}
	return true
}

// drainRare is drain for the rare slots of a bin, whose record it frees if it can.
// It works on a copy, since placing an edge may move the record.
func (m *Map[K, V]) drainRare(bin uint32) bool {
	old := *m.bins.rare.find(bin).half(m.phases + 1)
	done := m.drain(&old)
	slots := *m.bins.rare.find(bin)
	*slots.half(m.phases + 1) = old
	m.bins.rare.put(bin, slots)
	return done
}

// nextPhase begins an empty graph in the half that rebuild has emptied, and gives
// the stashed entries the first claim on it.
func (m *Map[K, V]) nextPhase() {
	m.phases++
	m.ranks.clock.Tick()
	m.vertices, m.rebuilt, m.owed = uint32(m.layout.Size()), 0, 0
	m.rare[m.phases&1] = 0

	waiting := m.stash
	m.stash = m.stash[:0] // it is refilled no faster than this loop reads
	for _, r := range waiting {
		if !m.place(r, m.entries.At(r).Hash()) {
			m.spill(r)
		}
	}
}
