// Package resize makes a table's size a function of its number of entries.
//
// A history-independent table must shrink exactly where it grew, so a workload
// that hovers there rebuilds it on every call. Naor and Teague (section 4.3)
// put one resize point at random in each interval from 2^i to 2^(i+1): a
// workload that does not know the points then pays constant expected time.
//
// They draw each point separately, which lets a table be nearly four times too
// large. Here one random fraction places them all, so that each is twice the
// last. The expected cost is a sum over the points, and needs each to be
// uniform but not that they be independent.
package resize

import (
	"math"
	"math/bits"
)

// minSize is the least size that a capacity gives a table.
const minSize = 8

// Few is the most entries in a table of size zero, which only [Spread] has. A rebuild takes
// constant time there, so the point need not be secret.
const Few = 6

// Points is one random choice of resize points.
type Points struct {
	base  int    // size of the smallest table
	limit int    // the most entries that it takes
	few   int    // Few if there is a table of size zero, or else -1
	first uint64 // the point between 1 and 2, with 32 bits of fraction
}

// A Band is the numbers of entries, Lo to Hi inclusive, that one size serves.
type Band struct{ Size, Lo, Hi int }

// New returns the points that a random word selects, for a table whose size is
// never below capacity. A length just above that is a point with chance 32/n, not
// 1/n; but hicuckoo's points are promised, so only a new table can take [Spread].
func New(capacity int, random uint64) Points {
	// A capacity is itself a number to hover at, so the smallest table takes a
	// few more entries than its size: one, and at random up to a 32nd.
	base := max(capacity, minSize)
	extra := random >> 32 * uint64(base/32+1) >> 32
	return Points{base, base + 1 + int(extra), -1, 1<<32 | random&math.MaxUint32}
}

// Spread is New for a table that can take more entries than its size, by the
// fraction spare. Exactly one point falls among those lengths, and about evenly, so
// each has chance 1/(spare·n). No table with that much room can do better.
func Spread(capacity int, spare float64, random uint64) Points {
	p := New(capacity, random)
	if capacity < Few {
		p.few = Few
	}
	room := max(int(float64(p.base)*min(spare, 1)), 1)
	p.limit = p.base
	if p.limit = p.For(p.base + 1).Hi; p.limit-p.base > room {
		p.limit = p.base + 1 + int(random>>32*uint64(room)>>32)
	}
	return p
}

// For returns the band of n entries. Above the smallest, its Size is at least n
// and at most 2n.
func (p Points) For(n int) Band {
	switch {
	case n <= p.few:
		return Band{0, 0, p.few}
	case n <= p.limit:
		return Band{p.base, p.few + 1, p.limit}
	}
	i := bits.Len(uint(n)) - 1
	if p.point(i) < n {
		i++
	}
	return Band{p.point(i), max(p.point(i-1), p.limit) + 1, p.point(i)}
}

// point returns the point from 2^i up to 2^(i+1).
func (p Points) point(i int) int {
	return int(min(p.first<<30>>(62-i), math.MaxInt))
}
