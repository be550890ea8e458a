package concurrent

import (
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
)

// A latch is a lock and a counter, on one cache line.
//
// The counter has a number of entries in its low bits. The rest count removals,
// from which a loop draws its start.
type latch struct {
	sync.Mutex
	count atomic.Uint64
}

const (
	lenBits = 40

	added   = 1
	removed = 1<<lenBits - 1
)

// counters count the entries in segments. Their number does not grow with the
// table, so Len takes constant time. A key's stripe picks its counter, which is
// changed under the stripe's lock, and so no counter is ever negative.
type counters struct {
	latches []latch
	stride  uint // between those that are used
}

// countersFor returns the counters for a new directory. A lone segment has its own, so a writer
// has the line already. Several share about four for each processor, each on a line of its own.
func countersFor(directory []*segment) counters {
	if len(directory) == 1 {
		return counters{directory[0].latches, 1}
	}
	const stride = uint(cpu.LineBytes / unsafe.Sizeof(latch{}))
	return counters{make([]latch, min(uint(4)<<bits.Len(uint(runtime.NumCPU()-1)), stripes)*stride), stride}
}

// of returns the counter for a stripe.
func (c *counters) of(stripe uint) *atomic.Uint64 {
	return &c.latches[stripe*c.stride&uint(len(c.latches)-1)].count
}

func (c *counters) sum() (sum uint64) {
	for i := uint(0); i < uint(len(c.latches)); i += c.stride {
		sum += c.latches[i].count.Load()
	}
	return sum
}

func (c *counters) len() int         { return int(c.sum() % (1 << lenBits)) }
func (c *counters) removals() uint64 { return c.sum() >> lenBits }
