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
)

// An update has up to four entries in hand at once.
var (
	placing  = loops.HandAt(0) // the argument of place
	carried  = loops.HandAt(1) // of push or plant
	taken    = loops.HandAt(2) // from a cycle, for the stash
	returned = loops.HandAt(3) // to a cycle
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
func (t *table[K, V]) watch() {
	if t.loops.Running() {
		t.graph.watching = &t.loops
	}
}

func (g *graph[K, V]) moved(from, to loops.Position) {
	if g.watching != nil {
		g.watching.Moved(from, to)
	}
}

type order struct{}

func (order) Passed(c *loops.Cursor, p loops.Position) bool {
	if loops.PartOf(p) == stashPart {
		return stashPart.PassedListed(c, p)
	}
	return cellsPart.Passed(c, p)
}

// All yields every entry, by the rules of [aviary.Dictionary]. Unless the loop
// changes m, the order depends on the Config and the contents alone. Between
// resize points, adding or removing a key moves only a few others in it.
//
// The first key is therefore no way to choose a victim for a cache: the same few
// cells would be emptied again and again.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.table().all(yield) }
}

func (t *table[K, V]) all(yield func(K, V) bool) {
	if t == nil || t.len == 0 {
		return
	}
	g, l := &t.graph, t.loops.Begin(order{})
	defer t.loops.End(l)
	l.Listed = len(g.stash.Items)
scan:
	for w := uint32(0); w < uint32(len(g.used)); w++ {
		for left := g.used[w]; left != 0; left = g.used[w] & (left ^ -left) {
			c := 32*w + uint32(bits.TrailingZeros32(left))
			if cell := &g.cells[c]; cell.down&c&rootFlag == 0 && cellsPart.Pass(l, int(c)) && !yield(cell.key, cell.value) {
				return
			} else if !l.Scanning() {
				break scan
			}
		}
	}
	for i := 0; i < min(l.Listed, len(g.stash.Items)) && l.Scanning(); i++ {
		if e := &g.stash.Items[i]; stashPart.Pass(l, i) && !yield(e.key, e.value) {
			return
		}
	}
	l.Owed(func(p loops.Position) bool {
		e := g.at(p)
		return e == nil || yield(e.key, e.value)
	})
}

// entries calls f with each entry and its position. Unlike a loop's body, f must not change g.
func (g *graph[K, V]) entries(f func(loops.Position, *entry[K, V])) {
	for w, left := range g.used {
		for ; left != 0; left &= left - 1 {
			if c := uint32(32*w + bits.TrailingZeros32(left)); g.cells[c].down&c&rootFlag == 0 {
				f(cellAt(c), &g.cells[c].entry)
			}
		}
	}
	for i := range g.stash.Items {
		f(stashPart.At(i), &g.stash.Items[i].entry)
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

// position returns that of a key that is present.
func (g *graph[K, V]) position(key K, at nests) loops.Position {
	switch _, c := g.find(key, at); {
	case c == none:
		return stashPart.At(g.stashIndex(key))
	case g.cells[c].root():
		return rootAt(at.a, at.b)
	default:
		return cellAt(c)
	}
}

// A move is that of an entry to new tables, where it has these nests.
type move struct {
	from, to loops.Position
	nests    nests
}

// report tells loops that the tables have been replaced, by moves that are nil if there are no loops.
func report(running *loops.Set, moves []move) {
	if moves == nil {
		return
	}
	running.Retired(func(yield func(loops.Position) bool) {
		for i := 0; i < len(moves) && yield(moves[i].from); i++ {
		}
	})
	for _, m := range moves {
		running.Moved(m.from.Retired(), m.to)
	}
}
