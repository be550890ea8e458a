// Package epoch empties an array in constant time. Each element bears the stamp of
// the epoch in which it was written, and counts only while that epoch lasts.
//
// A stamp is one byte, so stamps come round again. Before one does, a sweep must
// have wiped it from the array, a few elements at a time.
package epoch

import "github.com/aviary/aviary/internal/base/paged"

// A Stamp names an epoch.
type Stamp uint8

// None is the stamp of no epoch, so zeroed memory is always empty.
const None Stamp = 0

// sweepEpochs is the most epochs that a round of the sweep takes. A stamp may wait
// for twice as many if the array doubles, which is still well below the 255 stamps.
const sweepEpochs = 64

// A Clock holds the current epoch of one array. Make one with [Start].
type Clock struct {
	now Stamp

	// The elements that this round has yet to visit. The sweep descends, so that
	// growth does not prolong a round.
	unswept int
}

// Start returns a Clock in its first epoch.
func Start() Clock { return Clock{now: None + 1} }

// Now returns the stamp of the current epoch.
func (c *Clock) Now() Stamp { return c.now }

// Tick begins a new epoch.
func (c *Clock) Tick() { c.now = max(c.now+1, None+1) }

// Rate returns the number of elements that each call of Sweep must visit, if an
// array of size elements has at least so many calls in an epoch.
func Rate(size, calls int) int { return (size-1)/calls/sweepEpochs + 1 }

// Sweep visits the next n elements of an array, and wipes the stamps of past epochs.
func (c *Clock) Sweep(n int, layout paged.Doubling, stamp func(i int) *Stamp) {
	for range n {
		if c.unswept == 0 {
			c.unswept = layout.Size()
		}
		if c.unswept--; layout.Skip(c.unswept) != c.unswept {
			continue // vacant until the array has doubled
		}
		if s := stamp(c.unswept); *s != c.now {
			*s = None
		}
	}
}
