package loops

import (
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/paged"
)

// A Grid is a part that is an array of buckets, which may double in place.
//
// A scan scatters over the buckets that there were when it began, and takes each
// with its two children, whichever of the three exist by then. Any later bucket
// counts as passed. Every size of array, or level, has an area of its own.
type Grid struct {
	Part   Part // 0 or 1, which says where in a Cursor its extent is
	Layout *paged.Doubling
	Slots  int // in a bucket, up to 64
}

const (
	// A round takes two slots in every sixteen from each bucket, so that the first
	// entries of a loop are a few from every bucket, and not all from a few.
	stripe      = 0x0003_0003_0003_0003
	stripeSlots = 2
	maxRounds   = 8

	// lookAhead is the number of steps whose cache misses are made to overlap.
	lookAhead = 16
)

// Begin prepares a loop. It must be called before the loop yields anything.
func (g Grid) Begin(l *Loop) {
	n := uint64(g.Layout.Size())
	if g.Layout.Growing() {
		n /= 2
	}
	l.Extent |= n << (32 * g.Part)
}

func (g Grid) extent(c *Cursor) uint64 { return uint64(uint32(c.Extent >> (32 * g.Part))) }

// turn returns the slot at which a loop starts each bucket.
func (g Grid) turn(c *Cursor) int { return int(c.Start >> 48 * uint64(g.Slots) >> 16) }

func (g Grid) at(level, bucket, slot int) Position {
	return Position{uint64(g.Part)<<levelBits | uint64(level), uint64(bucket)*uint64(g.Slots) + uint64(slot)}
}

func (g Grid) level() int { return bits.Len(uint(g.Layout.Size())) }

// At returns the position of a slot in a bucket that is in use.
func (g Grid) At(bucket, slot int) Position {
	if g.Layout.Unsplit(bucket) {
		return g.at(g.level()-1, bucket, slot)
	}
	return g.Child(bucket, slot)
}

// Child returns the position of a slot in a bucket that a split is filling.
func (g Grid) Child(bucket, slot int) Position { return g.at(g.level(), bucket, slot) }

func (g Grid) has(level, bucket int) bool {
	if level == g.level() {
		return bucket < g.Layout.Size() && !g.Layout.Unsplit(bucket/2)
	}
	return level == g.level()-1 && g.Layout.Unsplit(bucket)
}

func (g Grid) split(p Position) (level, bucket, slot int) {
	return int(p.Area % (1 << levelBits)), int(p.Index / uint64(g.Slots)), int(p.Index % uint64(g.Slots))
}

// Locate is the inverse of At, unless the bucket has since been split.
func (g Grid) Locate(p Position) (bucket, slot int, ok bool) {
	level, bucket, slot := g.split(p)
	return bucket, slot, g.has(level, bucket)
}

// Passed is [Order.Passed] for g.
func (g Grid) Passed(c *Cursor, p Position) bool {
	level, bucket, slot := g.split(p)
	n, kin := g.extent(c), 0
	switch level - bits.Len64(n) {
	case 0:
	case 1:
		bucket, kin = bucket/2, 1+bucket%2
	default:
		return true
	}
	order, turned := NewScatter(n, c.Start), uint64(slot-g.turn(c))%64
	step := turned/stripeSlots%g.rounds()*order.Steps() + order.Step(uint64(bucket))
	return c.Beyond(g.Part.Rank(step, g.rounds()*order.Steps()), uint64(kin)*64+turned)
}

func (g Grid) rounds() uint64 {
	if g.Slots <= stripeSlots {
		return 1
	}
	return maxRounds
}

// Scan yields the slots that a loop must visit in a slice, and reports whether it
// got to the end. The function occupied returns a bit for each slot in use, and
// memory returns the addresses that reading a slot would read.
func (g Grid) Scan(l *Loop, slice uint64, occupied func(bucket int) uint64, memory func(bucket, slot int) [2]unsafe.Pointer, yield func(bucket, slot int) bool) bool {
	n, turn := g.extent(&l.Cursor), g.turn(&l.Cursor)
	order, level := NewScatter(n, l.Start), bits.Len64(n)
	lo, hi := Slice(slice, g.rounds()*order.Steps())
	for step := lo; step < hi; step++ {
		first, wanted := 0, uint64(1<<64-1)
		if g.rounds() > 1 {
			first = int(step>>bits.TrailingZeros64(order.Steps())) * stripeSlots
			wanted = stripe << first
		}
		if step%lookAhead == 0 && step != 0 {
			g.prefetch(order, step, level, (turn+first)%g.Slots, memory)
		}
		unit := order.Unit(step)
		for kin := 0; kin < 3 && unit < n; kin++ {
			level, bucket := level, int(unit)
			if kin > 0 {
				if level, bucket = level+1, 2*bucket+kin-1; level > g.level() {
					break
				}
			}
			for ahead := wanted; g.has(level, bucket); {
				left := bits.RotateLeft64(occupied(bucket), -turn) & ahead
				if left == 0 {
					break
				}
				turned := bits.TrailingZeros64(left)
				slot := (turned + turn) % 64
				l.Next, l.Within = g.Part.rank(slice, step), uint64(kin*64+turned+1)
				if !l.Skips(g.at(level, bucket, slot)) && !yield(bucket, slot) {
					return false
				}
				ahead &= left ^ -left
			}
		}
	}
	return true
}

func (g Grid) prefetch(order Scatter, from uint64, level, slot int, memory func(bucket, slot int) [2]unsafe.Pointer) {
	var addresses [2 * lookAhead]unsafe.Pointer
	n := 0
	for step := from; step < from+lookAhead; step++ {
		bucket := int(order.Unit(step))
		if !g.has(level, bucket) {
			if bucket *= 2; !g.has(level+1, bucket) {
				continue
			}
		}
		*(*[2]unsafe.Pointer)(addresses[n:]) = memory(bucket, slot)
		n += 2
	}
	cpu.Prefetch(addresses[:n])
}
