package concurrent

import (
	"math/bits"
	"runtime"
	"sync/atomic"

	"github.com/aviary/aviary/internal/base/cpu"
)

// A counter has a number of entries in its low bits. The rest count removals,
// from which a loop draws its order.
type counter struct {
	atomic.Uint64
	_ [cpu.LineBytes - 8]byte
}

const (
	lenBits = 40

	added   = 1
	removed = 1<<lenBits - 1
)

// counters count the entries in segments. Their number does not grow with the
// table, so Len takes constant time. A key's stripe picks its counter, which is
// changed under the stripe's lock, and so no counter is ever negative.
type counters []counter

// newCounters returns about four for each processor, and at most one per stripe.
func newCounters() counters {
	return make(counters, min(4<<bits.Len(uint(runtime.NumCPU()-1)), stripes))
}

// of returns the counter for a hash.
func (c counters) of(hash uint64) *counter { return &c[stripeOf(hash)&uint(len(c)-1)] }

func (c counters) sum() (sum uint64) {
	for i := range c {
		sum += c[i].Load()
	}
	return sum
}

func (c counters) len() int         { return int(c.sum() % (1 << lenBits)) }
func (c counters) removals() uint64 { return c.sum() >> lenBits }
