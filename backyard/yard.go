package backyard

import (
	"github.com/aviary/aviary/internal/hashing"
	"github.com/aviary/aviary/internal/nest"
)

// sweepsPerInsert is the number of entries in the backyard that an Insert
// offers to their bins. A third would shrink the backyard by only 2%.
const sweepsPerInsert = 2

// queueReserve is several times the longest queue seen under churn at full load.
const queueReserve = 32

// A yard is the second level of a Map or Set: de-amortized cuckoo tables for
// the entries that overflow the bins.
type yard[K comparable, V any] struct {
	nest.Table[K, V]
	overflow overflow
	unswept  int // cells to sweep before every entry has been offered the latest vacancy
}

func makeYard[K comparable, V any](hasher hashing.Hasher[K], o overflow, capacity int) yard[K, V] {
	rows := o.rows(capacity)
	return yard[K, V]{Table: nest.Make[K, V](hasher, nest.Shape{Rows: rows, Room: o.room(capacity), Queue: min(rows, queueReserve)}), overflow: o}
}

// expect starts to grow the backyard if it is too small for a new capacity.
func (y *yard[K, V]) expect(capacity int) { y.Reserve(y.overflow.room(capacity)) }

// vacancy records that a bin has gained room. Until one does, as when a table
// is only being filled, a sweep would find nothing to do.
func (y *yard[K, V]) vacancy() { y.unswept = y.Cells() }

// busy reports whether tend has work to do.
func (y *yard[K, V]) busy() bool { return y.Len() != 0 && (y.unswept > 0 || y.Waiting()) }

// tend spends at most limit moves on sending entries home and on the queue, and
// returns how many it spent. The sweep gets no more than half.
func (y *yard[K, V]) tend(limit int, home nest.Home[K, V]) (moves int) {
	for ; moves < min(sweepsPerInsert, limit/2) && y.unswept > 0; moves++ {
		y.unswept -= y.Sweep(home)
	}
	if y.Waiting() {
		moves += y.Walk(limit-moves, home)
	}
	return moves
}

func (y *yard[K, V]) clone() yard[K, V] { return yard[K, V]{y.Table.Clone(), y.overflow, y.unswept} }
