package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"
)

var levels = [...]struct {
	name string
	rank int // the inserts in 10,000 that are no slower
}{{"median", 5000}, {"p99", 9900}, {"p99.9", 9990}, {"p99.99", 9999}, {"slowest", 10_000}}

// percentiles holds a time for each of levels.
type percentiles [len(levels)]time.Duration

// percentilesOf sorts took, which must not be empty.
func percentilesOf(took []time.Duration) (p percentiles) {
	slices.Sort(took)
	for i, level := range levels {
		p[i] = took[(int64(len(took))*int64(level.rank)-1)/10_000]
	}
	return p
}

type result struct {
	name string
	percentiles
}

// The bars have a log scale, from nothing at floor.
const (
	floor          = 10 * time.Nanosecond
	marksPerDecade = 8
)

func chart(out io.Writer, results []result) {
	fmt.Fprintf(out, "Every %d marks are ten times as long.\n", marksPerDecade)
	for i, level := range levels {
		fmt.Fprintf(out, "\n%s\n", level.name)
		for _, r := range results {
			took := r.percentiles[i]
			marks := math.Round(marksPerDecade * math.Log10(float64(max(took, floor))/float64(floor)))
			fmt.Fprintf(out, "  %-11s %9.2f µs |%s\n", r.name, float64(took)/float64(time.Microsecond), strings.Repeat("#", int(marks)))
		}
	}
}
