package contend

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/aviary/aviary/bench/measure"
)

// A Mix is a workload for a map of n entries.
type Mix struct {
	// Without Churn every key is present, and a write overwrites. With it the keys
	// are twice as many, half are present, and half the writes delete.
	Churn bool

	Zipf  bool // keys are drawn with the exponent 0.99, and not uniformly
	Reads int  // percent
}

// Mixes returns the sixteen mixes. Those with churn come last, since they change
// which keys are present.
func Mixes() (mixes []Mix) {
	for _, churn := range []bool{false, true} {
		for _, zipf := range []bool{false, true} {
			for _, reads := range []int{100, 99, 90, 50} {
				mixes = append(mixes, Mix{churn, zipf, reads})
			}
		}
	}
	return mixes
}

func (m Mix) String() string {
	draw, writes := "uniform", "all present"
	if m.Zipf {
		draw = "Zipf"
	}
	if m.Churn {
		writes = "churn"
	}
	return fmt.Sprintf("%d%% reads, %s, %s", m.Reads, draw, writes)
}

// Numbers returns the numbers of the keys that one goroutine uses, in order.
func (m Mix) Numbers(n, goroutine int) []int {
	if m.Churn {
		n *= 2
	}
	const (
		power = 1 - 0.99
		prime = 1<<31 - 1 // scatters the ranks, so that the hot keys are not the oldest
	)
	r := rand.New(rand.NewPCG(uint64(n), uint64(goroutine)))
	lo, hi := math.Pow(0.5, power), math.Pow(float64(n)+0.5, power)
	numbers := make([]int, measure.Queries)
	for i := range numbers {
		if !m.Zipf {
			numbers[i] = r.IntN(n)
			continue
		}
		rank := math.Round(math.Pow(lo+r.Float64()*(hi-lo), 1/power)) // inverts the integral of the density
		numbers[i] = int(uint64(rank) * prime % uint64(n))
	}
	return numbers
}

// Ops returns a random sequence of operations.
func (m Mix) Ops() []Op {
	r, ops := rand.New(rand.NewPCG(1, uint64(m.Reads))), make([]Op, measure.Queries)
	for i := range ops {
		if r.IntN(100) >= m.Reads {
			if ops[i] = Insert; m.Churn && r.IntN(2) == 0 {
				ops[i] = Delete
			}
		}
	}
	return ops
}

// batch is the number of operations between readings of the clock.
const batch = 1 << 10

// Time runs a goroutine for each list of keys, for a quarter of d to warm the caches
// and then for d. It returns the nanoseconds per operation of them all together.
func Time[K comparable](m Map[K], keys [][]K, ops []Op, d time.Duration) float64 {
	rates := make([]float64, len(keys))
	together(len(keys), func(g int) {
		// The keys and the operations slide past each other, so no key has one fate.
		at := rand.IntN(len(keys[g])/batch) * batch
		for _, d := range []time.Duration{d / 4, d} {
			start, done := time.Now(), 0
			for ; time.Since(start) < d; done, at = done+batch, (at+batch)%len(keys[g]) {
				m.Do(keys[g][at:at+batch], ops[rand.IntN(len(ops)-batch):], rand.Uint64()>>1)
			}
			rates[g] = float64(done) / float64(time.Since(start))
		}
	})
	sum := 0.0
	for _, rate := range rates {
		sum += rate
	}
	return 1 / sum
}

// Each has some goroutines share the work of doing op with each key, and returns the
// number of lookups that found a value.
func Each[K comparable](m Map[K], keys []K, op Op, goroutines int) int {
	var found atomic.Int64
	ops := slices.Repeat([]Op{op}, batch)
	together(goroutines, func(g int) {
		for part := range slices.Chunk(keys[g*len(keys)/goroutines:(g+1)*len(keys)/goroutines], batch) {
			found.Add(int64(m.Do(part, ops, rand.Uint64()>>1)))
		}
	})
	return int(found.Load())
}

// together calls f on n goroutines, once all are running.
func together(n int, f func(g int)) {
	var all sync.WaitGroup
	var ready atomic.Int64
	for g := range n {
		all.Go(func() {
			for ready.Add(1); ready.Load() < int64(n); {
				if n > runtime.GOMAXPROCS(0) {
					runtime.Gosched()
				}
			}
			f(g)
		})
	}
	all.Wait()
}
