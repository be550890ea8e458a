package engine

import (
	"math/bits"
	"reflect"

	"github.com/aviary/aviary/internal/base/fields"
)

// maxSlots is the size past which a segment splits. It bounds the pause and the
// extra memory of growth. A smaller bound would lengthen the directory and make the
// segments' shares of a reserved capacity less even.
const maxSlots = 1 << 15

// Crowded reports whether n entries fill 63/64 of the slots, which is about where
// searches begin to fail. The last evictions are slow, but they save memory more
// cheaply than smaller steps of growth would, since those make more garbage.
func (x Index) Crowded(n uint32) bool { return uint(n) >= x.Size()-x.Size()/64 }

// Snug reports whether n entries fill 7/8 of the slots, past which more than one key
// in twelve is in its other bucket.
func (x Index) Snug(n uint32) bool { return uint(n) >= x.Size()-x.Size()/8 }

// Sparse reports whether n entries are so few that a key which does not fit must
// be colliding with others, which growth would not cure. Refusing to grow then is
// what keeps memory linear under any hash.
func (x Index) Sparse(n uint32) bool { return uint(n) < x.Size()/4 }

// Successor returns the size and depth of what replaces a full segment in a table
// of n entries. If the depth is greater there are two such segments.
//
// Small segments double. Then the sizes are the powers of two and the points
// midway between them, which fill the allocator's size classes and keep the mean
// load above 80%.
func Successor(size uint, depth uint8, n int) (uint, uint8) {
	if size > minFitted/2 {
		size += size & (2 * bucketSlots) // undo fitted
	}
	if size < 512 {
		return 2 * size, depth
	}
	step := uint(1) << (bits.Len(size) - 2)
	size = (size + size/4 + step - 1) &^ (step - 1)
	// Keys chosen to share a prefix must not make the directory outgrow the table.
	if size > maxSlots && depth < maxDepth && 2<<depth <= n/16 {
		return size / 2, depth + 1
	}
	return size, depth
}

// DepthFor returns the depth of the segments of a table with a capacity of n.
func DepthFor(n int) uint8 { return uint8(min(bits.Len(uint(max(n-1, 0)/maxSlots)), maxDepth)) }

// SlotsFor returns the size of a segment that must hold its share of n entries,
// whichever they are, without growing.
//
// It is 93% full at capacity, where evictions are still cheap. A share is at
// least 2^14 entries, so its standard deviation is under 0.8%, and it would have
// to be seven of those too large to exhaust the search. The spare bucket and a
// half does the same for a lone small segment, where chance counts for more.
func SlotsFor(n int, depth uint8) uint {
	if n <= 2*bucketSlots {
		return uint(n) // every key may use every slot
	}
	return uint(int64(n>>depth)*100/93) + 12
}

// The allocator adds a header of 8 bytes to an object with pointers, unless it is tiny
// or so large that it takes whole pages.
const (
	maxSmallObject = 32 << 10
	pageBytes      = 8 << 10
)

// The sizes that gain by giving up two buckets. They are in slots, not bytes, so that a
// seeded layout is the same on every architecture.
const minFitted, maxFitted = 256, 2048

// fitted returns a size from Successor, less two buckets if its slots would otherwise
// fill a size class and leave no room for the header. They would then take the next
// class, which is up to a sixth larger.
func fitted[K comparable, V any](size uint) uint {
	if minFitted <= size && size <= maxFitted && fields.HasPointers(reflect.TypeFor[Slot[K, V]]()) {
		return size - 2*bucketSlots
	}
	return size
}

// allocated returns about the memory that an array of n bytes takes.
func allocated(n int) int {
	if n > maxSmallObject {
		return (n + pageBytes - 1) &^ (pageBytes - 1)
	}
	return n
}
