package orient

import "github.com/aviary/aviary/internal/base/paged"

// binsPerGrow is the number of bins that an operation rebuilds or splits while
// the table grows. Growth must be quick, since until it ends the new keys crowd
// the old graph: at this rate they add 1/32 of a key a bin, which stays viable.
const binsPerGrow = 64

func (m *Map[K, V]) growing() bool { return m.entries.Live() > m.room || m.layout.Growing() }

// grow takes one operation's share of doubling the table: it hurries the phase to
// its end, splits every bin, and begins a phase on the larger graph.
//
// The larger table needs one more bit for a Ref. That bit leaves the tag when
// splitting starts, is cleared as each bin is split, and joins the Ref at the end.
func (m *Map[K, V]) grow() {
	if !m.layout.Growing() {
		if m.rebuild(binsPerGrow) {
			if !m.layout.Start() {
				panic("orient: the Map has as many bins as 31 bits can count")
			}
			m.tagMask <<= 1
		}
		return
	}
	var budget paged.Budget
	reach := func(lo, hi, size int) bool {
		return m.bins.primary.Reach(lo, hi, size, &budget) &&
			m.bins.rare.reach(lo, hi, size, &budget) &&
			m.ranks.nodes.Reach(lo, hi, size, &budget)
	}
	m.layout.Step(binsPerGrow, reach, m.split)
	if !m.layout.Growing() {
		m.room *= 2
		m.refMask = ^m.tagMask
		m.dancer.fit(m.layout.Size(), m.walkLength)
		m.nextPhase()
	}
}

// split deals the edges of bin i to bins 2i and 2i+1.
func (m *Map[K, V]) split(i int) {
	q := m.bins.primary.At(i)
	old := *q
	*q = quad{}
	m.deal(i, &old, [...]*quad{m.bins.primary.At(2 * i), m.bins.primary.At(2*i + 1)})

	if old = m.bins.rare.take(uint32(i)); old != (quad{}) {
		var even, odd quad
		m.deal(i, &old, [...]*quad{&even, &odd})
		m.bins.rare.put(uint32(2*i), even)
		m.bins.rare.put(uint32(2*i+1), odd)
	}
}

// deal copies four slots of bin i to its children. Each edge keeps its slot, so none
// is kicked out.
func (m *Map[K, V]) deal(i int, old *quad, children [2]*quad) {
	for j, w := range old {
		if w == 0 {
			continue
		}
		hash := m.entries.At(m.ref(w)).Hash()
		child := m.layout.Target(uint32(hash >> 32))
		if child/2 != i {
			child = m.layout.Target(uint32(hash))
		}
		children[child&1][j] = m.clean(w)
	}
}

// clean clears the bit of w that is passing from the tag to the Ref. Any word that
// may enter a split bin needs it.
func (m *Map[K, V]) clean(w word) word { return w & (m.tagMask | m.refMask) }

// outOfRefs reports whether the next entry's Ref might not fit in a word.
func (m *Map[K, V]) outOfRefs() bool { return word(m.entries.Top()) == m.refMask }

// growAtOnce makes room for more Refs. Gradual growth comes first, unless keys chosen
// to need the longest walks have held the rebuild up for most of a phase.
func (m *Map[K, V]) growAtOnce() {
	for m.outOfRefs() {
		m.kicked = 0
		m.grow()
	}
}
