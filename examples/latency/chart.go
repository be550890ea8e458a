package main

import (
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/aviary/aviary/internal/testkit/replay"
)

var levels = [...]struct {
	name  string
	oneIn int // one insert in this many is slower
}{{"median", 2}, {"p99", 100}, {"p99.9", 1000}, {"p99.99", 10_000}, {"slowest", math.MaxInt}}

type result struct {
	name string
	replay.Times
}

// The bars have a log scale, from nothing at floor.
const (
	floor          = 10 * time.Nanosecond
	marksPerDecade = 8
)

func marks(took time.Duration) int {
	return int(math.Round(marksPerDecade * math.Log10(float64(max(took, floor))/float64(floor))))
}

func microseconds(took time.Duration) float64 { return float64(took) / float64(time.Microsecond) }

func chart(out io.Writer, results []result) {
	heading := func(name string) { fmt.Fprintf(out, "\n%-15s %9s %9s\n", name, "best", "single") }
	fmt.Fprintf(out, "Shorter is better. Every %d marks are ten times as long: # up to best, - up to single.\n", marksPerDecade)
	for _, level := range levels {
		heading(level.name)
		for _, r := range results {
			best, single := r.Best.OneIn(level.oneIn), r.Single.OneIn(level.oneIn)
			bar := strings.Repeat("#", marks(best)) + strings.Repeat("-", marks(single)-marks(best))
			fmt.Fprintf(out, "  %-13s %9.2f %9.2f µs |%s\n", r.name, microseconds(best), microseconds(single), bar)
		}
	}
	heading(fmt.Sprintf("over %d medians", replay.SlowMedians))
	for _, r := range results {
		fmt.Fprintf(out, "  %-13s %9d %9d inserts\n", r.name, r.Best.Slow(), r.Single.Slow())
	}
}
