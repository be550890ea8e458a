package backyard

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// sweepsPerInsert is the number of entries in the backyard that an Insert
// offers to their bins. A third would shrink the backyard by only 2%.
const sweepsPerInsert = 2

// queueReserve is several times the longest queue seen under churn at full load.
const queueReserve = 32

// binsPart is what loops call the first level.
const binsPart loops.Part = 0

// A firstLevel is the bins of a Map or a Set.
type firstLevel interface {
	// home returns the bins themselves. Converting one interface to another may allocate.
	home() deamortized.Home

	// double starts a doubling, and reports whether it could.
	double() bool

	// split splits the next bin if one is due and the budget allows, and returns the
	// entries that it moved.
	split(y *yard) (moves int)

	// tend spends at most limit moves on the bins' own upkeep.
	tend(y *yard, limit int) (moves int)
}

// A yard is the second level of a Map or Set: de-amortized cuckoo tables for
// the entries that overflow the bins. It also drives both levels through an
// insertion.
type yard struct {
	deamortized.Table
	overflow overflow
	unswept  int // cells to sweep before every entry has been offered the latest vacancy

	room      int // entries that fit, in both levels, before the bins double
	moves     int // Config.MovesPerInsert
	mostMoves int
	budget    paged.Budget // of the insertion that is under way
}

func (y *yard) init(typ deamortized.Type, hash hashing.Function, o overflow, room, moves int) {
	y.Init(typ, hash, deamortized.Shape{Rows: o.rows(room), Room: o.room(room), Queue: queueReserve})
	y.overflow, y.room, y.moves = o, room, moves
}

// needsGrowth reports whether an insertion must begin with grow, given the entries in the
// bins and their layout.
func (y *yard) needsGrowth(inBins int, bins paged.Doubling) bool {
	return inBins+y.Len() >= y.room || bins.Growing() || y.NeedsGrowth()
}

// work is what an insertion has done by the time that its entry is stored.
type work struct {
	grown   int  // moves of growth
	moves   int  // others
	spilled bool // the entry is in the backyard
}

// grow does one insertion's share of doubling both levels, and returns the entries moved.
func (y *yard) grow(first firstLevel, inBins int) (moves int) {
	if inBins+y.Len() >= y.room && first.double() {
		y.room *= 2
		y.Reserve(y.overflow.room(y.room))
	}
	y.budget = paged.Budget{}
	return y.Grow(&y.budget) + first.split(y)
}

// reserve grows both levels, which are empty, until they have room for n entries.
func (y *yard) reserve(first firstLevel, bins *paged.Doubling, n int) {
	for y.room < n || bins.Growing() || y.NeedsGrowth() {
		inBins := 0
		if y.room < n {
			inBins = y.room
		}
		y.grow(first, inBins)
	}
}

// spill returns the address for a new entry that has no room in the bins.
func (y *yard) spill(hash uint64, grown int) (unsafe.Pointer, work) {
	entry, moves := y.Admit(hash)
	return entry, work{grown, moves, true}
}

// finish ends an insertion. A spilled entry may have half of the moves. What the bins
// leave of the rest goes to sending entries home, which gets no more than half, and to the
// queue.
func (y *yard) finish(first firstLevel, w work) {
	moves := w.moves
	if w.spilled && y.Waiting() {
		moves += y.Walk(y.moves/2-moves, first.home())
	}
	moves += first.tend(y, y.moves-moves)
	if y.Len() != 0 {
		for n := min(sweepsPerInsert, (y.moves-moves)/2); n > 0 && y.unswept > 0; n-- {
			y.unswept -= y.Sweep(first.home())
			moves++
		}
		if y.Waiting() {
			moves += y.Walk(y.moves-moves, first.home())
		}
	}
	y.mostMoves = max(y.mostMoves, w.grown+moves)
}

// vacancy records that a bin has gained room. Until one does, as when a table
// is only being filled, a sweep would find nothing to do.
func (y *yard) vacancy() { y.unswept = y.Cells() }

// removed records that an entry in a bin has been deleted.
func (y *yard) removed() {
	y.Deletions++
	y.vacancy()
}

func (y *yard) cloneTo(c *yard) {
	y.CloneTo(&c.Table)
	c.overflow, c.unswept, c.room, c.moves, c.mostMoves = y.overflow, y.unswept, y.room, y.moves, y.mostMoves
}
