package replay

import (
	"slices"
	"time"
)

// SlowMedians is the number of medians above which an operation counts as slow.
const SlowMedians = 20

// Sorted holds the times of one or more operations, from fastest to slowest.
type Sorted []time.Duration

// OneIn returns the time that at most one operation in n exceeds, for n of at
// least 2. The 99th percentile is OneIn(100).
func (s Sorted) OneIn(n int) time.Duration { return s[len(s)-1-len(s)/n] }

// Median returns the middle time. It is at least a nanosecond, however coarse
// the clock, so that it can be a divisor.
func (s Sorted) Median() time.Duration { return max(s.OneIn(2), 1) }

// Worst returns the longest time.
func (s Sorted) Worst() time.Duration { return s[len(s)-1] }

// Slow returns the number of times over SlowMedians times the median.
func (s Sorted) Slow() int {
	i, _ := slices.BinarySearch(s, SlowMedians*s.Median()+1)
	return len(s) - i
}
