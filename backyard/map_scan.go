package backyard

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// All yields every entry, by the rules of [aviary.Dictionary], in time
// proportional to the capacity. Changes in the loop body keep their bounds.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return func(yield func(K, V) bool) { m.all(yield) } }

func (m *Map[K, V]) all(yield func(K, V) bool) {
	if m.unmade() {
		return
	}
	b, l := &m.bins, m.yard.Begin((*mapOrder[K, V])(m))
	defer m.yard.Loops.End(l)
	b.grid().Begin(l)
	occupied := func(bin int) uint64 { return uint64(b.occupied(bin)) }
	memory := func(bin, slot int) [2]unsafe.Pointer {
		return [...]unsafe.Pointer{unsafe.Pointer(b.tagWord(bin, 0)), unsafe.Pointer(b.entry(bin, slot))}
	}
	visit := func(bin, slot int) bool {
		e := b.entry(bin, slot)
		return yield(e.Key, e.Value)
	}
	scan := func(slice uint64) bool { return b.grid().Scan(l, slice, occupied, memory, visit) }
	if m.yard.Scan(l, scan, b.at, yield) {
		m.nans.Finish(l, yield)
	}
}

// mapOrder keeps Passed out of Map's methods.
type mapOrder[K comparable, V any] Map[K, V]

func (m *mapOrder[K, V]) Passed(c *loops.Cursor, p loops.Position) bool {
	if loops.PartOf(p) == binsPart {
		return m.bins.grid().Passed(c, p)
	}
	return m.yard.Passed(c, p)
}

func (b *bins[K, V]) grid() loops.Grid {
	return loops.Grid{Part: binsPart, Layout: &b.index, Slots: b.size}
}

// Locate implements [deamortized.Locator].
func (b *bins[K, V]) Locate(key K, hash uint64) loops.Position {
	_, bin, slot := b.find(key, hash)
	return b.grid().At(bin, slot)
}

// at returns the entry at a position, if there is one.
func (b *bins[K, V]) at(p loops.Position) (e deamortized.Entry[K, V], ok bool) {
	if bin, slot, ok := b.grid().Locate(p); ok && b.occupied(bin)>>slot&1 != 0 {
		return *b.entry(bin, slot), true
	}
	return e, false
}
