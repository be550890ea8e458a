package hicuckoo

import (
	"iter"
	"math/bits"

	"github.com/aviary/aviary/internal/base/loops"
)

// To a loop, the cells are a plain list and the stash is another. A root's key is at
// its cell in the first table.
const (
	cellsPart loops.Part = iota
	stashPart
	handsPart
)

// An update has up to four entries in hand at once.
var (
	placing  = handsPart.At(0) // the argument of place
	carried  = handsPart.At(1) // of push or plant
	taken    = handsPart.At(2) // from a cycle, for the stash
	returned = handsPart.At(3) // to a cycle
)

func cellAt(c uint32) loops.Position { return cellsPart.At(int(c)) }

// rootAt returns the position of the key whose two cells are a and b.
func rootAt(a, b uint32) loops.Position {
	if a&1 != 0 {
		a = b
	}
	return cellAt(a)
}

// watch must precede an update, which must end by setting watching to nil.
func (m *Map[K, V]) watch() {
	if m.loops.Running() {
		m.watching = &m.loops
	}
}

func (g *graph[K, V]) moved(from, to loops.Position) {
	if g.watching != nil {
		g.watching.Moved(from, to)
	}
}

type order struct{}

func (order) Passed(c *loops.Cursor, p loops.Position) bool {
	part := loops.PartOf(p)
	return part == handsPart || part.Passed(c, p)
}

// All yields every entry, by the rules of [aviary.Dictionary]. Unless the loop
// changes m, the order depends on the Config and the contents alone. Between
// resize points, adding or removing a key moves only a few others in it. Reaching
// one inside a loop copies the keys yet to be visited.
//
// The first key is therefore no way to choose a victim for a cache: the same few
// cells would be emptied again and again.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return func(yield func(K, V) bool) { m.all(yield) } }

func (m *Map[K, V]) all(yield func(K, V) bool) {
	if m.Len() == 0 {
		return
	}
	l := m.loops.Begin(order{})
	defer m.loops.End(l)
	for p, e := range m.entries {
		if loops.PartOf(p).Pass(l, int(p.Index)) && !yield(e.key, e.value) {
			return
		}
		if !l.Scanning() {
			break
		}
	}
	for p := range l.Owed {
		if e := m.at(p); e != nil && !yield(e.key, e.value) {
			return
		}
	}
	loops.Rest(l, m.Lookup, yield)
}

// entries yields each entry with its position, and reads g afresh after each.
func (g *graph[K, V]) entries(yield func(loops.Position, *entry[K, V]) bool) {
	for w := uint32(0); w < uint32(len(g.used)); w++ {
		for left := g.used[w]; left != 0; {
			c := 32*w + uint32(bits.TrailingZeros32(left))
			if cell := &g.cells[c]; cell.down&c&rootFlag == 0 && !yield(cellAt(c), &cell.entry) {
				return
			}
			left = g.used[w] & (left ^ -left)
		}
	}
	for i := 0; i < len(g.stash.Items) && yield(stashPart.At(i), &g.stash.Items[i].entry); i++ {
	}
}

// at returns the entry at a position, or nil.
func (g *graph[K, V]) at(p loops.Position) *entry[K, V] {
	switch i := uint32(p.Index); loops.PartOf(p) {
	case cellsPart:
		if c := &g.cells[i]; !c.vacant() && c.down&i&rootFlag == 0 {
			return &c.entry
		}
	case stashPart:
		if int(i) < len(g.stash.Items) {
			return &g.stash.Items[i].entry
		}
	}
	return nil
}

// detach must precede a rebuild.
func (m *Map[K, V]) detach() {
	if m.loops.Running() {
		loops.Detach(&m.loops, func(yield func(loops.Position, K) bool) {
			m.entries(func(p loops.Position, e *entry[K, V]) bool { return yield(p, e.key) })
		})
	}
}
