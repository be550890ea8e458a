package deamortized

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// A table is the part of a Map that does not depend on its types.
type table struct {
	deamortized.Table
	limit     int // Config.MovesPerInsert
	mostMoves int
}

// admit begins an insertion. It returns the address for the new entry, and the moves that it
// has made to grow the tables and to find that address.
func (t *table) admit(hash uint64) (entry unsafe.Pointer, grown, moves int) {
	if t.NeedsGrowth() {
		grown = t.Grow(new(paged.Budget))
	}
	entry, moves = t.Admit(hash)
	return entry, grown, moves
}

// finish spends the rest of an insertion's moves on the queue.
func (t *table) finish(grown, moves int) {
	if t.Waiting() {
		moves += t.Walk(t.limit-moves, nil)
	}
	t.mostMoves = max(t.mostMoves, grown+moves)
}

// reserve grows an empty t until it has room for n entries.
func (t *table) reserve(n int) {
	for t.Reserve(n); t.NeedsGrowth(); t.Reserve(n) {
		t.Grow(nil)
	}
}

func (t *table) cloneTo(c *table) {
	t.CloneTo(&c.Table)
	c.limit, c.mostMoves = t.limit, t.mostMoves
}

// Stats describes a [Map]. The records and counts cover its whole life.
type Stats struct {
	Len      int  // entries
	Capacity int  // entries that fit before the tables next double
	Cells    int  // cells in both tables
	Growing  bool // whether a doubling is under way
	Queued   int  // entries that are waiting for a cell
	Bytes    int  // memory held, without what keys and values point to

	MostMoves    int // most moves that one Insert has made, growth included
	LongestQueue int // most entries that have waited at once
	Stashes      int // walks sent to the back of the queue

	// QueueOverflows counts the times that the queue had to grow, or that an
	// entry found all its places there taken. Such an entry joins a chain,
	// which lookups follow, so while this is 0 no lookup exceeds six probes.
	QueueOverflows int

	// DetectorOverflows counts the walks that were stashed because the cycle
	// detector had no room for their next move.
	DetectorOverflows int
}

// stats describes the Map of t, given its length and the bytes that it has beside the arrays.
func (t *table) stats(entries, bytes int) Stats {
	s := t.Stats()
	return Stats{
		Len:               entries,
		Capacity:          s.Room,
		Cells:             s.Cells,
		Growing:           s.Growing,
		Queued:            s.Queued,
		Bytes:             bytes + s.Bytes,
		MostMoves:         t.mostMoves,
		LongestQueue:      s.LongestQueue,
		Stashes:           s.Stashes,
		QueueOverflows:    s.QueueOverflows,
		DetectorOverflows: s.DetectorOverflows,
	}
}
