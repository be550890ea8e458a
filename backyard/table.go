package backyard

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// A table is both levels of a Map. It does not depend on the Map's types.
type table struct {
	bins bins
	yard yard
}

// init makes a zero t ready for use, with settings that have been settled.
func (t *table) init(typ deamortized.Type, hash hashing.Function, c settings) {
	room := max(c.Capacity, int(float64(c.bins()*c.BinSize)*c.load()), 1)
	t.bins = makeBins(typ, c.bins(), c.BinSize, c.BinChoices, c.PerfectBins)
	t.yard.init(typ, hash, c.overflow(), room, c.MovesPerInsert)
}

func (t *table) len() int { return t.bins.len + t.yard.Len() }

// A place is a slot of a bin or, if bin is negative, a [deamortized.Place].
type place struct{ bin, slot int }

// find returns the entry, among all that may have the key with a hash, for which is reports
// true, or nil.
func (t *table) find(hash uint64, is func(entry unsafe.Pointer) bool) (unsafe.Pointer, place) {
	if e, bin, slot := t.bins.find(hash, is); e != nil || t.yard.Len() == 0 {
		return e, place{bin, slot}
	}
	e, p := t.yard.Find(hash, is)
	return e, place{-1, int(p)}
}

// remove removes the entry at a place, which the caller must zero.
func (t *table) remove(p place) {
	if p.bin < 0 {
		t.yard.Remove(deamortized.Place(p.slot))
		return
	}
	t.bins.vacate(p.bin, p.slot)
	t.yard.removed()
}

// admitPlainly returns the address for a key's entry if the tags show that the key is absent,
// and the insertion has nothing else to do. Otherwise it returns nil.
func (t *table) admitPlainly(hash uint64) unsafe.Pointer {
	if !t.bins.plain || t.yard.Len() != 0 || t.yard.needsGrowth(t.bins.len, t.bins.index) {
		return nil
	}
	entry := t.bins.claimPlainly(hash)
	if entry != nil {
		t.yard.mostMoves = max(t.yard.mostMoves, 1)
	}
	return entry
}

// admit begins the insertion of a key that is absent. The caller must store its entry at
// the address returned, and then finish.
func (t *table) admit(hash uint64) (entry unsafe.Pointer, w work) {
	if t.yard.needsGrowth(t.bins.len, t.bins.index) {
		w.grown = t.yard.grow(&t.bins, t.bins.len)
	}
	if bin, slot, ok := t.bins.claim(hash); ok {
		return t.bins.entry(bin, slot), work{grown: w.grown, moves: 1}
	}
	return t.yard.spill(hash, w.grown)
}

// Passed implements [loops.Order].
func (t *table) Passed(c *loops.Cursor, p loops.Position) bool {
	if loops.PartOf(p) == binsPart {
		return t.bins.grid().Passed(c, p)
	}
	return t.yard.Passed(c, p)
}

// scan runs a loop that the yard has begun, and reports whether it got to the end.
func (t *table) scan(l *loops.Loop, yield func(entry unsafe.Pointer) bool) bool {
	b, g := &t.bins, t.bins.grid()
	g.Begin(l)
	slots := loops.Reader{
		Yield:  func(bin, slot int) bool { return b.occupied(bin)>>slot&1 == 0 || yield(b.entry(bin, slot)) },
		Filter: b.filter, Size: t.yard.Type.Entry.Size(), YieldEntry: yield, Deletions: &t.yard.Deletions,
	}
	return t.yard.Scan(l, func(slice uint64) bool { return g.Scan(l, slice, &slots) }, func(p loops.Position) bool {
		bin, slot, ok := g.Locate(p)
		return !ok || slots.Yield(bin, slot)
	}, yield)
}

func (t *table) clear() {
	t.bins.clear()
	t.yard.Clear()
}

func (t *table) cloneTo(c *table) {
	c.bins = t.bins.clone()
	t.yard.cloneTo(&c.yard)
}

// Stats describes a [Map]. The records and counts cover its whole life.
type Stats struct {
	Len      int  // entries
	Capacity int  // entries that fit before the bins next double
	Bins     int  // bins in the first level
	BinSize  int  // slots in each
	Cells    int  // cells in the backyard's two tables
	Growing  bool // whether a doubling is under way
	Backyard int  // entries outside the bins
	Queued   int  // those of them that are waiting for a cell
	Bytes    int  // memory held, without what keys and values point to

	MostMoves    int // most moves that one Insert has made, growth included
	LongestQueue int // most entries that have waited at once
	Redraws      int // new functions that perfect bins have taken

	// QueueOverflows counts the times that the queue had to grow, or that an
	// entry found all its places there taken. Such an entry joins a chain,
	// which lookups follow, so while this is 0 their probes are bounded.
	QueueOverflows int
}

// stats describes the Map of t, given its length and the bytes that it has beside the arrays.
func (t *table) stats(entries, bytes int) Stats {
	y := t.yard.Stats()
	s := Stats{
		Len:            entries,
		Capacity:       t.yard.room,
		Bins:           t.bins.index.Size(),
		BinSize:        t.bins.size,
		Cells:          y.Cells,
		Growing:        t.bins.index.Growing() || y.Growing,
		Backyard:       t.yard.Len(),
		Queued:         y.Queued,
		Bytes:          bytes + t.bins.bytes() + y.Bytes,
		MostMoves:      t.yard.mostMoves,
		LongestQueue:   y.LongestQueue,
		QueueOverflows: y.QueueOverflows,
	}
	if t.bins.perfect != nil {
		s.Redraws = t.bins.perfect.redraws
	}
	return s
}

// check reports the first broken invariant. The function equal compares the keys of two entries.
func (t *table) check(equal func(a, b unsafe.Pointer) bool) error {
	b, y, stored := &t.bins, &t.yard, 0
	find := func(e unsafe.Pointer) (inBins, inYard unsafe.Pointer) {
		is := func(other unsafe.Pointer) bool { return equal(e, other) }
		inBins, _, _ = b.find(y.HashOf(e), is)
		inYard, _ = y.Find(y.HashOf(e), is)
		return inBins, inYard
	}
	for bin := b.index.Skip(0); bin < b.index.Size(); bin = b.index.Skip(bin + 1) {
		taken := b.occupied(bin)
		stored += taken.count()
		for slot := range b.size {
			e := b.entry(bin, slot)
			if taken>>slot&1 == 0 {
				if !y.Type.Vacant(e) {
					return fmt.Errorf("an entry lingers in vacant slot %d of bin %d", slot, bin)
				}
				continue
			}
			if inBins, inYard := find(e); inBins != e || inYard != nil {
				return fmt.Errorf("the key in slot %d of bin %d is not found there alone", slot, bin)
			}
			if b.perfect != nil && b.holder(bin, y.HashOf(e)).count() != 1 {
				return fmt.Errorf("the key in slot %d of bin %d shares its code", slot, bin)
			}
		}
	}
	if stored != b.len {
		return fmt.Errorf("%d entries are in bins and %d counted", stored, b.len)
	}
	return y.Check(func(e unsafe.Pointer) unsafe.Pointer {
		_, inYard := find(e)
		return inYard
	})
}
