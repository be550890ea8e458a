package loops

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/hashing"
)

// A Scatter is an order for some numbered units of a table, in which the first
// steps, however many, are spread evenly over all of them. A step is multiplied by
// an odd number, has another added, and has its bits reversed. So the first 2^k steps
// visit one unit in each of 2^k equal ranges, and the two numbers decide which.
//
// That makes the first entries of a loop a fair sample, if the start moves with each
// deletion. Were they not, a cache that evicts them would empty one part of its table
// and overfill the rest, and a growing table with the same hash that was filled in
// that order would get all its first keys in one corner.
type Scatter struct {
	factor, start uint64
	shift         uint8
}

// NewScatter returns an order for n units. The start should look random. If it is zero,
// the first 2^k steps are equally spaced.
//
// The start picks the factor too. If all orders went round the same cycle, deleting the first
// entry of each loop would open gaps in it that grow, as runs do in linear probing.
func NewScatter(n, start uint64) Scatter {
	first, _ := bits.Mul64(start, n) // in range, so that each unit is first equally often
	shift := uint8(64 - bits.Len64(max(n, 1)-1))
	return Scatter{start*hashing.Golden>>32 | 1, bits.Reverse64(first << shift), shift}
}

// Start returns a start for a table that has had so many deletions.
func Start(deletions uint64) uint64 {
	x := (deletions + 1) * hashing.Golden
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

// Steps returns the number of steps, which is less than twice that of units.
func (s Scatter) Steps() uint64 { return 1 << (64 - s.shift) }

// Unit returns the unit to visit at a step. The caller must pass over one that is
// out of range. Past the last step the order repeats.
func (s Scatter) Unit(step uint64) uint64 { return bits.Reverse64(step*s.factor+s.start) >> s.shift }

// Step is the inverse of Unit.
func (s Scatter) Step(unit uint64) uint64 {
	return (bits.Reverse64(unit<<s.shift) - s.start) * hashing.Inverse(s.factor) & (s.Steps() - 1)
}
