package engine

import (
	"math"
	"math/bits"
)

// A shape is the number of a table's blocks, and that of the slots in each.
type shape struct{ blocks, slots uint }

const (
	// A table that has grown has blocks of up to maxBlockSlots slots and about
	// maxBlockBytes, which bound the pause of an insertion that sheds. Smaller blocks would
	// lengthen the directory, and fewer than minBlockSlots would fill too unevenly.
	minBlockSlots = 1 << 8
	maxBlockSlots = 1 << 13
	maxBlockBytes = 1 << 18

	// A table with a capacity has larger blocks, for at least leastShare entries each,
	// since the share that one of those receives is more nearly the mean.
	leastShare = 1 << 14

	// A directory has no more than maxShards, nor so many that a block for each would have
	// maxDilution slots per entry. Under a sound hash that figure stays below 15.
	maxShards   = 1 << 28
	maxDilution = 64

	// forgetfulSlots is the size up to which a block keeps no hashes. It is in the
	// cache, so hashing again costs little, and with them it could be larger than a
	// built-in map.
	forgetfulSlots = 2048
)

// blockSlotsFor returns the size of the blocks of a grown table. It goes by the size of a
// slot on a 64-bit machine, so that a seeded layout is the same on every architecture.
func blockSlotsFor(slotBytes uint64) uint {
	fit := min(maxBlockBytes/max(slotBytes, 1), maxBlockSlots)
	return 1 << (bits.Len64(max(fit, minBlockSlots)) - 1)
}

// shapeFor returns the shape of a table with a capacity of n.
func (t *Type) shapeFor(n int) shape {
	switch {
	case n == 0:
		return shape{1, t.FirstSlots}
	case n <= bucketSlots/2:
		return shape{1, bucketSlots / 2}
	case n <= bucketSlots:
		return shape{1, bucketSlots}
	}
	blocks := max(n/leastShare, 1)
	return shape{uint(blocks), wholePairs(SlotsFor((n+blocks-1)/blocks, blocks > 1))}
}

// SlotsFor returns the size of a block that must hold n entries, whichever they are,
// without growing. If the block is one of several, n is its mean share.
//
// A large block is 93% full at capacity, where evictions are still cheap. A search can fill
// 98.5%, and a share would have to be seven standard deviations too large to pass that. In a
// small block the danger is that 17 keys have the same two buckets, or 25 the same three, and
// so on. The spare slots make the chance of that less than one in 10^9.
func SlotsFor(n int, share bool) uint {
	if n <= 2*bucketSlots && !share {
		return uint(n) // every key may use every slot
	}
	slots := max(uint(int64(n)*100/93)+12, uint(n)+25)
	if share {
		slots = max(slots, uint(int64(n+7*int(math.Sqrt(float64(n))))*1000/985))
	}
	return slots
}

// NextSize returns the size to which a block is copied when it is full.
//
// Small blocks double. Then the sizes are the powers of two and the points midway between
// them, which fill the allocator's size classes and keep the mean load near 80%.
func NextSize(slots uint) uint {
	if slots < 512 {
		return 2 * slots
	}
	step := uint(1) << (bits.Len(slots) - 2)
	return (slots + slots/4 + step - 1) &^ (step - 1)
}

// successor returns what replaces a lone block that is full.
func (t *Type) successor(slots uint) shape {
	if t.pointers && slots >= minFitted/2 {
		slots += slots & (2 * bucketSlots) // undo the fitting below
	}
	switch slots = NextSize(slots); {
	case slots >= 2*t.blockSlots:
		return shape{(slots + t.blockSlots - 1) / t.blockSlots, t.blockSlots}
	case t.pointers && minFitted <= slots && slots <= maxFitted:
		slots -= 2 * bucketSlots
	}
	return shape{1, slots}
}

// The allocator adds a header of 8 bytes to an object with pointers, unless it is tiny
// or so large that it takes whole pages. An array that would fill a size class then takes
// the next, which is up to a sixth larger. So these sizes give up two buckets.
const minFitted, maxFitted = 256, 2048

// Sparse reports whether n entries are so few that a key which does not fit must
// be colliding with others, which growth would not cure. Refusing to grow then is
// what keeps memory linear under any hash.
func (x Index) Sparse(n uint) bool { return n < x.Size()/4 }

// bytes returns about the memory that blocks take, if they are allocated together.
func (t *Type) bytes(s shape) int {
	n := allocated(int(s.blocks*s.slots) * int(t.size))
	if s.slots > 2*bucketSlots {
		n += allocated(int(s.blocks * s.slots))
	}
	return n
}

// allocated returns about the memory that an array of n bytes takes.
func allocated(n int) int {
	const maxSmallObject, pageBytes = 32 << 10, 8 << 10
	if n > maxSmallObject {
		return (n + pageBytes - 1) &^ (pageBytes - 1)
	}
	return n
}

// A reach says how far from the processor a table's slots are likely to be.
type reach uint8

const (
	near   reach = iota // in its own cache
	midway              // in the cache that it shares
	far                 // in memory
)

const nearBytes, midwayBytes = 512 << 10, 8 << 20

func reachOf(bytes int) reach {
	switch {
	case bytes < nearBytes:
		return near
	case bytes < midwayBytes:
		return midway
	}
	return far
}
