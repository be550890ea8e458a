package linear

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/hashing"
)

// If points simply rose with hashes, any stretch of All's order would belong in one
// part of the table. Deleting in that order until the table shrank, or merging one
// replica into another, would make a single run of most of the entries, and each
// update would move them all.
//
// So the hashes are cut into equal blocks by their top bits. Points rise with hashes
// within a block, but the blocks are dealt round the table by the golden ratio,
// which spreads any stretch of them evenly.

// blockBits gives a block from 32 to 64 homes. A smaller one makes All slower, and
// a larger one makes updates in the order of All slower.
const blockBits = 6

// A scale maps hashes to points.
type scale struct {
	points uint64 // how many there are: a whole number for each block
	top    uint64 // the bits of a hash that number its block
	stride uint64 // from each block's place to that of the next, less one; even
	shift  uint64 // the number of bits below top
}

// newScale returns a scale with at least so many homes, and under 0.2% more.
func newScale(homes int) scale {
	width := max(bits.Len(uint(homes))-blockBits, 1)
	shift, blocks := uint64(64-width), uint64(1)<<width
	return scale{
		points: (uint64(homes)*perSlot + blocks - 1) &^ (blocks - 1),
		top:    (blocks - 1) << shift,
		stride: hashing.Golden >> shift &^ 1,
		shift:  shift,
	}
}

func (s *scale) point(hash uint64) uint64 {
	point, _ := bits.Mul64(hash+hash&s.top*s.stride, s.points)
	return point
}

func (s *scale) block(hash uint64) int { return int(hash >> (s.shift & 63)) }

func (s *scale) blocks() int { return s.block(s.top) + 1 }

// extent returns the points of a block, from lo up to hi.
func (s *scale) extent(block int) (lo, hi uint64) {
	lo = s.point(uint64(block) << (s.shift & 63))
	return lo, lo + s.points>>(-s.shift&63)
}

// slots returns the size of the table, which has a whole window at every home.
func (s *scale) slots() int { return home(s.points-1) + window }

// A census counts the entries in each block, so that a loop can pass over the
// empty ones 64 at a time. Without it, taking the first entry of All until none
// was left would visit every emptied block each time.
type census struct {
	counts   []uint32
	nonempty []uint64 // a bit for each count
}

func newCensus(blocks int) census {
	return census{make([]uint32, blocks), make([]uint64, (blocks+63)/64)}
}

func (c *census) add(block int) {
	if c.counts[block]++; c.counts[block] == 1 {
		c.flip(uint(block))
	}
}

func (c *census) remove(block int) {
	if c.counts[block]--; c.counts[block] == 0 {
		c.flip(uint(block))
	}
}

func (c *census) flip(block uint) { c.nonempty[block/64] ^= 1 << (block % 64) }

// next returns the first block from the given one on that has entries, or none.
func (c *census) next(block int) int {
	wanted := ^uint64(0) << (uint(block) % 64)
	for i := block / 64; i < len(c.nonempty); i++ {
		if found := c.nonempty[i] & wanted; found != 0 {
			return 64*i + bits.TrailingZeros64(found)
		}
		wanted = ^uint64(0)
	}
	return none
}
