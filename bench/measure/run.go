// Package measure is the benchmark's method. A figure is a ratio from one run:
// the contenders take turns, each is given the median of its rounds, and the
// sizes are combined by their geometric mean.
package measure

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"time"
)

// A Run holds the settings that all tables share.
type Run struct {
	Sizes      []int
	ExactSizes bool // the user chose Sizes, so Spread must not make up others
	Rounds     int
	Quick      bool                  // tables with sizes of their own should cut them
	BySize     bool                  // print each size's figures as well
	Wanted     func(row string) bool // selects the rows to measure
	Out        io.Writer             // results
	Progress   io.Writer
}

// WithSizes returns a run like r at other sizes.
func (r Run) WithSizes(sizes []int) *Run {
	r.Sizes = sizes
	return &r
}

// Spread returns a run like r with at most eight sizes, none over limit. It is
// for keys that are finite, or too slow to measure at every size.
func (r Run) Spread(limit int) *Run {
	if r.ExactSizes {
		return r.UpTo(limit)
	}
	return r.WithSizes(LogSizes(slices.Min(r.Sizes), min(slices.Max(r.Sizes), limit), min(len(r.Sizes), 8)))
}

// UpTo returns a run like r without the sizes over limit.
func (r Run) UpTo(limit int) *Run {
	return r.WithSizes(slices.DeleteFunc(slices.Clone(r.Sizes), func(n int) bool { return n > limit }))
}

// GrowthSize returns the number of entries to which a table is grown while its
// single inserts are measured: 3.3 million, or the run's largest size if less.
func (r *Run) GrowthSize() int { return min(3_300_000, slices.Max(r.Sizes)) }

// LogSizes returns n sizes spread evenly on a log scale from lo to hi.
func LogSizes(lo, hi, n int) []int {
	sizes := make([]int, n)
	for i := range sizes {
		sizes[i] = int(math.Round(float64(lo) * math.Pow(float64(hi)/float64(lo), float64(i)/float64(n-1))))
	}
	return sizes
}

var started = time.Now()

// Logf reports progress.
func (r *Run) Logf(format string, args ...any) {
	fmt.Fprintf(r.Progress, "%6s  %s\n", time.Since(started).Round(time.Second), fmt.Sprintf(format, args...))
}

// Interleave calls trial for each of n contenders in turn, round after round,
// and returns the median result of each. Each round starts one contender later.
func (r *Run) Interleave(n int, trial func(contender int) float64) []float64 {
	results := make([][]float64, n)
	for round := range r.Rounds {
		for i := range n {
			c := (round + i) % n
			results[c] = append(results[c], trial(c))
		}
	}
	medians := make([]float64, n)
	for c := range n {
		medians[c] = Quantile(results[c], 0.5)
	}
	return medians
}

// Time returns the nanoseconds that f takes for each of its ops operations.
func Time(ops int, f func()) float64 {
	start := time.Now()
	f()
	return float64(time.Since(start)) / float64(ops)
}

// Held returns the live heap that the result of build holds.
func Held[T any](build func() T) (result T, bytes float64) {
	before := LiveHeap()
	result = build()
	return result, LiveHeap() - before
}

// LiveHeap returns the bytes in use after a collection.
func LiveHeap() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// Allocations returns the number of heap objects that f allocates.
func Allocations(f func()) float64 {
	runtime.GC() // so that none is in progress
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return float64(after.Mallocs - before.Mallocs)
}

// Quantile sorts xs and returns the value a fraction q of the way up.
func Quantile[T cmp.Ordered](xs []T, q float64) T {
	slices.Sort(xs)
	return xs[min(int(q*float64(len(xs))), len(xs)-1)]
}

// Expect stops the run if a contender gave a wrong count, since its time would
// then mean nothing.
func Expect(what string, got, want int) {
	if got != want {
		panic(fmt.Sprintf("%s: got %d, want %d", what, got, want))
	}
}
