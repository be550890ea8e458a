package loops

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/hashing"
)

// A Scatter is an order for some numbered units of a table, in which the first
// steps, however many, are spread evenly over all of them: the bit-reversed order,
// from a given start.
//
// That makes the first entries of a loop a fair sample, if the start moves with each
// deletion. Were they not, a cache that evicts them would empty one part of its table
// and overfill the rest, and a growing table with the same hash that was filled in
// that order would get all its first keys in one corner.
type Scatter struct {
	start, mask uint64
	shift       uint8
}

// NewScatter returns an order for n units. The start should look random.
func NewScatter(n, start uint64) Scatter {
	width := bits.Len64(max(n, 1) - 1)
	return Scatter{start, 1<<width - 1, uint8(64 - width)}
}

// Start returns a start for a table that has had so many deletions.
func Start(deletions uint64) uint64 {
	x := (deletions + 1) * hashing.Golden
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

// Steps returns the number of steps, which is less than twice that of units.
func (s Scatter) Steps() uint64 { return s.mask + 1 }

// Unit returns the unit to visit at a step. The caller must pass over one that is
// out of range. Past the last step the order repeats.
func (s Scatter) Unit(step uint64) uint64 { return (bits.Reverse64(step)>>s.shift + s.start) & s.mask }

// Step is the inverse of Unit.
func (s Scatter) Step(unit uint64) uint64 { return bits.Reverse64((unit-s.start)&s.mask) >> s.shift }
