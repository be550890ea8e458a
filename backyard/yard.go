package backyard

import (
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
type firstLevel[K comparable, V any] interface {
	deamortized.Home[K, V]
	deamortized.Locator[K]

	// double starts a doubling, and reports whether it could.
	double() bool

	// split splits the next bin if one is due and the budget allows, and returns the
	// entries that it moved.
	split(y *yard[K, V], budget *paged.Budget) (moves int)

	// tend spends at most limit moves on the bins' own upkeep.
	tend(y *yard[K, V], limit int) (moves int)
}

// A yard is the second level of a Map or Set: de-amortized cuckoo tables for
// the entries that overflow the bins. It also drives both levels through an
// insertion.
type yard[K comparable, V any] struct {
	deamortized.Table[K, V]
	overflow overflow
	unswept  int // cells to sweep before every entry has been offered the latest vacancy

	room      int // entries that fit, in both levels, before the bins double
	moves     int // Config.MovesPerInsert
	mostMoves int
}

func makeYard[K comparable, V any](hasher hashing.Hasher[K], o overflow, room, moves int) yard[K, V] {
	shape := deamortized.Shape{Rows: o.rows(room), Room: o.room(room), Queue: queueReserve}
	return yard[K, V]{Table: deamortized.Make[K, V](hasher, shape), overflow: o, room: room, moves: moves}
}

// needsGrowth reports whether add will grow either level, given the entries in the
// bins and their layout.
func (y *yard[K, V]) needsGrowth(inBins int, bins paged.Doubling) bool {
	return inBins+y.Len() >= y.room || bins.Growing() || y.NeedsGrowth()
}

// add stores an entry whose key is absent, and does one insertion's share of all
// other work.
func (y *yard[K, V]) add(first firstLevel[K, V], inBins int, bins paged.Doubling, e deamortized.Entry[K, V], hash uint64) {
	grown := 0
	if y.needsGrowth(inBins, bins) {
		if inBins+y.Len() >= y.room && first.double() {
			y.room *= 2
			y.Reserve(y.overflow.room(y.room))
		}
		var budget paged.Budget
		grown = y.Grow(&budget) + first.split(y, &budget)
	}
	moves := 1
	if !first.Adopt(e, hash) {
		moves = y.Add(e, hash, y.moves/2, first)
	}
	moves += first.tend(y, y.moves-moves)
	y.finish(first, moves, grown)
}

// finish ends an insertion that has made some moves besides those of growth. It
// spends the rest on sending entries home, which gets no more than half, and on the
// queue.
func (y *yard[K, V]) finish(home deamortized.Home[K, V], moves, grown int) {
	if y.busy() {
		for n := min(sweepsPerInsert, (y.moves-moves)/2); n > 0 && y.unswept > 0; n-- {
			y.unswept -= y.Sweep(home)
			moves++
		}
		if y.Waiting() {
			moves += y.Walk(y.moves-moves, home)
		}
	}
	y.mostMoves = max(y.mostMoves, grown+moves)
}

// vacancy records that a bin has gained room. Until one does, as when a table
// is only being filled, a sweep would find nothing to do.
func (y *yard[K, V]) vacancy() { y.unswept = y.Cells() }

// busy reports whether finish has work to do.
func (y *yard[K, V]) busy() bool { return y.Len() != 0 && (y.unswept > 0 || y.Waiting()) }

func (y *yard[K, V]) clone() yard[K, V] {
	c := *y
	c.Table = y.Table.Clone()
	return c
}
