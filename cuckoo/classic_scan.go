package cuckoo

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/paged"
)

// To a loop, the two cells with the same index are a bucket, and the stash follows.
const classicStash loops.Part = 1

func grid(layout *paged.Doubling) loops.Grid { return loops.Grid{Layout: layout, Width: 1} }

// position returns that of cell i, counting through both tables.
func position(layout *paged.Doubling, i int) loops.Position {
	return grid(layout).At(i%layout.Size(), i/layout.Size())
}

// pickUp reports that the entry in cell i is now in hand.
func (t *classicTable[K, V]) pickUp(layout *paged.Doubling, i int) {
	if t.loops.Running() {
		t.loops.Moved(position(layout, i), loops.Hand)
	}
}

// classicOrder keeps Passed out of Classic's methods.
type classicOrder paged.Doubling

func (o *classicOrder) Passed(c *loops.Cursor, p loops.Position) bool {
	if loops.PartOf(p) == classicStash {
		return classicStash.PassedListed(c, p)
	}
	return grid((*paged.Doubling)(o)).Passed(c, p)
}

// All yields every entry, by the rules of [aviary.Dictionary].
func (m *Classic[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.table().all(yield) }
}

func (t *classicTable[K, V]) all(yield func(K, V) bool) {
	if t == nil {
		return
	}
	l, g := t.loops.Begin((*classicOrder)(&t.layout)), grid(&t.layout)
	defer t.loops.End(l)
	l.Start, l.Listed = loops.Start(t.deletions), len(t.stash)
	g.Begin(l)

	at := func(row, side int) *cell[K, V] { return &t.cells[side*t.layout.Size()+row] }
	filter := func(row, lane int, places uint64) (cells uint64, _ unsafe.Pointer) {
		for i := range 64 {
			cells |= at(row+i/2*loops.Lanes+lane, i%2).hash & 1 << i
		}
		return cells & places, nil
	}
	visit := func(c *cell[K, V]) bool { return c.hash == 0 || yield(c.key, c.value) }
	cells := loops.Reader{Filter: filter, Deletions: &t.deletions, Yield: func(row, side int) bool { return visit(at(row, side)) }}
	for slice := range uint64(loops.Slices) {
		if !g.Scan(l, slice, &cells) {
			return
		}
	}
	for i := 0; i < min(len(t.stash), l.Listed); i++ {
		if classicStash.Pass(l, i) && !visit(&t.stash[i]) {
			return
		}
	}
	for p := range l.Owed {
		if loops.PartOf(p) == classicStash {
			if p.Index < uint64(len(t.stash)) && !visit(&t.stash[p.Index]) {
				return
			}
		} else if row, side, ok := g.Locate(p); ok && !visit(at(row, side)) {
			return
		}
	}
	t.nans.Finish(l, yield)
}
