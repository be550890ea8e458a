package cuckoo

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/paged"
)

// To a loop, the two cells with the same index are a bucket, and the stash follows.
const classicStash loops.Part = 1

func grid(layout *paged.Doubling) loops.Grid { return loops.Grid{Layout: layout, Slots: 2} }

// position returns that of cell i, counting through both tables.
func position(layout *paged.Doubling, i int) loops.Position {
	return grid(layout).At(i%layout.Size(), i/layout.Size())
}

// pickUp reports that the entry in cell i is now in hand.
func (m *Classic[K, V]) pickUp(layout *paged.Doubling, i int) {
	if m.loops.Running() {
		m.loops.Moved(position(layout, i), loops.Hand)
	}
}

// classicOrder keeps Passed out of Classic's methods.
type classicOrder paged.Doubling

func (o *classicOrder) Passed(c *loops.Cursor, p loops.Position) bool {
	if loops.PartOf(p) == classicStash {
		return classicStash.Passed(c, p)
	}
	return grid((*paged.Doubling)(o)).Passed(c, p)
}

// All yields every entry, by the rules of [aviary.Dictionary].
func (m *Classic[K, V]) All() iter.Seq2[K, V] { return func(yield func(K, V) bool) { m.all(yield) } }

func (m *Classic[K, V]) all(yield func(K, V) bool) {
	if m.unmade() {
		return
	}
	l, g := m.loops.Begin((*classicOrder)(&m.layout)), grid(&m.layout)
	defer m.loops.End(l)
	l.Start = loops.Start(m.deletions)
	g.Begin(l)

	at := func(row, side int) *cell[K, V] { return &m.cells[side*m.layout.Size()+row] }
	occupied := func(row int) uint64 { return at(row, 0).hash&1 | at(row, 1).hash&1<<1 }
	memory := func(row, _ int) [2]unsafe.Pointer {
		return [...]unsafe.Pointer{unsafe.Pointer(at(row, 0)), unsafe.Pointer(at(row, 1))}
	}
	visit := func(c *cell[K, V]) bool { return c.hash == 0 || yield(c.key, c.value) }
	for slice := range uint64(loops.Slices) {
		if !g.Scan(l, slice, occupied, memory, func(row, side int) bool { return visit(at(row, side)) }) {
			return
		}
	}
	for i := 0; i < len(m.stash); i++ {
		if classicStash.Pass(l, i) && !visit(&m.stash[i]) {
			return
		}
	}
	for p := range l.Owed {
		if loops.PartOf(p) == classicStash {
			if p.Index < uint64(len(m.stash)) && !visit(&m.stash[p.Index]) {
				return
			}
		} else if row, side, ok := g.Locate(p); ok && !visit(at(row, side)) {
			return
		}
	}
	m.nans.Finish(l, yield)
}
