package concurrent

import (
	"math/bits"

	"github.com/aviary/aviary/internal/tables/engine"
)

// A segment's prefix is the bits of a hash from prefixShift up, low bit first.
const (
	prefixShift = 16
	maxDepth    = 16
)

// maxSlots is the size past which a segment splits. It bounds the pause and the
// extra memory of growth. A smaller bound would lengthen the directory and make the
// segments' shares of a reserved capacity less even.
const maxSlots = 1 << 15

// homeSegments is the length of directory past which a probe tries the home slot
// first. With entries of 16 bytes that is a table of 9 MB.
const homeSegments = 16

// successor returns the size and depth of what replaces a full segment in a table
// of n entries. If the depth is greater there are two such segments.
func successor(size uint, depth uint8, n int) (uint, uint8) {
	// Keys chosen to share a prefix must not make the directory outgrow the table.
	if size = engine.NextSize(size); size > maxSlots && depth < maxDepth && 2<<depth <= n/16 {
		return size / 2, depth + 1
	}
	return size, depth
}

// depthFor returns the depth of the segments of a table with a capacity of n.
func depthFor(n int) uint8 { return uint8(min(bits.Len(uint(max(n-1, 0)/maxSlots)), maxDepth)) }

// slotsFor returns the size of a segment of a depth, in a table with a capacity of n.
// Compute needs a slot for an absent key even if it stores nothing.
func slotsFor(n int, depth uint8) uint { return engine.SlotsFor((n+1)>>depth, depth > 0) }
