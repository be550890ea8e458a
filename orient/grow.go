package orient

import "github.com/aviary/aviary/internal/base/paged"

// binsPerGrow is the number of bins that an operation rebuilds or splits while
// the table grows. Growth must be quick, since until it ends the new keys crowd
// the old graph: at this rate they add 1/32 of a key a bin, which stays viable.
const binsPerGrow = 64

func (t *table[K, V]) growing() bool { return t.entries.Live() > t.room || t.layout.Growing() }

// grow takes one operation's share of doubling the table: it hurries the phase to
// its end, splits every bin, and begins a phase on the larger graph.
//
// The larger table needs one more bit for a Ref. That bit leaves the tag when
// splitting starts, is cleared as each bin is split, and joins the Ref at the end.
func (t *table[K, V]) grow() {
	if !t.layout.Growing() {
		if t.rebuild(binsPerGrow) {
			if !t.layout.Start() {
				panic("orient: the Map has as many bins as 31 bits can count")
			}
			t.tagMask <<= 1
		}
		return
	}
	var budget paged.Budget
	reach := func(lo, hi, size int) bool {
		return t.bins.primary.Reach(lo, hi, size, &budget) &&
			t.bins.rare.reach(lo, hi, size, &budget) &&
			t.ranks.nodes.Reach(lo, hi, size, &budget)
	}
	t.layout.Step(binsPerGrow, reach, t.split)
	if !t.layout.Growing() {
		t.room *= 2
		t.refMask = ^t.tagMask
		t.dancer.fit(t.layout.Size(), t.walkLength)
		t.nextPhase()
	}
}

// split deals the edges of bin i to bins 2i and 2i+1.
func (t *table[K, V]) split(i int) {
	q := t.bins.primary.At(i)
	old := *q
	*q = quad{}
	t.deal(i, &old, [...]*quad{t.bins.primary.At(2 * i), t.bins.primary.At(2*i + 1)})

	if old = t.bins.rare.take(uint32(i)); old != (quad{}) {
		var even, odd quad
		t.deal(i, &old, [...]*quad{&even, &odd})
		t.bins.rare.put(uint32(2*i), even)
		t.bins.rare.put(uint32(2*i+1), odd)
	}
}

// deal copies four slots of bin i to its children. Each edge keeps its slot, so none
// is kicked out.
func (t *table[K, V]) deal(i int, old *quad, children [2]*quad) {
	for j, w := range old {
		if w == 0 {
			continue
		}
		hash := t.entries.At(t.ref(w)).Hash()
		child := t.layout.Target(uint32(hash >> 32))
		if child/2 != i {
			child = t.layout.Target(uint32(hash))
		}
		children[child&1][j] = t.clean(w)
	}
}

// clean clears the bit of w that is passing from the tag to the Ref. Any word that
// may enter a split bin needs it.
func (t *table[K, V]) clean(w word) word { return w & (t.tagMask | t.refMask) }

// outOfRefs reports whether the next entry's Ref might not fit in a word.
func (t *table[K, V]) outOfRefs() bool { return word(t.entries.Top()) == t.refMask }

// growAtOnce makes room for more Refs. Gradual growth comes first, unless keys chosen
// to need the longest walks have held the rebuild up for most of a phase.
func (t *table[K, V]) growAtOnce() {
	for t.outOfRefs() {
		t.kicked = 0
		t.grow()
	}
}
