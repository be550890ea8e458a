package loops

import (
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/paged"
)

// A Grid is a part that is an array of buckets, which may double in place.
//
// Its positions are in sixteen lanes: every sixteenth bucket if those have two slots, and
// otherwise every sixteenth slot. A scan makes a pass for each lane, so however early it stops,
// it has had about the same share of every bucket. That matters for the reasons that [Scatter]
// gives. The first pass scatters over the spans, each of which has 64 places in a lane, and
// the rest go through memory in order.
//
// A scan covers the spans that there were when it began, and takes each with its two
// children, whichever of the three exist by then. Any later span counts as passed.
// Every size of array, or level, has an area of its own.
type Grid struct {
	Part   Part // 0 or 1, which says where in a Cursor its extent is
	Layout *paged.Doubling
	Width  uint8 // the logarithm of the positions in a bucket: 1, or from 4 to 6
}

const (
	Lanes      = 16         // in a Grid
	Span       = 64 * Lanes // the positions in a span
	passSlices = Slices / Lanes
)

// The first pass has a slice for each of these sets of places, and each covers all the spans.
// Otherwise the first entries would be too close together for a table that is still small.
var firstPass = [passSlices]uint64{0x00000003_00000003, 0x03030300_03030300, 0x30303030_30303030, 0xcccccccc_cccccccc}

// grain returns the logarithm of the number of neighboring positions that share a lane.
func (g Grid) grain() uint8 {
	if g.Width == 1 {
		return 1
	}
	return 0
}

// reversed maps passes to lanes and back, so that each pass halves a gap that the others left.
func reversed(n uint64) uint64 { return uint64(bits.Reverse8(uint8(n)) >> 4) }

// Begin prepares a loop. It must be called before the loop yields anything.
func (g Grid) Begin(l *Loop) {
	n := uint64(g.Layout.Size())
	if g.Layout.Growing() {
		n /= 2
	}
	l.Extent |= n << (32 * g.Part)
}

func (g Grid) extent(c *Cursor) uint64 { return uint64(uint32(c.Extent >> (32 * g.Part))) }

// spans returns the number of spans in a loop.
func (g Grid) spans(c *Cursor) uint64 { return (g.extent(c)<<g.Width + Span - 1) / Span }

// turns returns the lane of a span that a loop takes first, and where it begins in each lane. They
// differ from one span to the next, or a program that deletes the first entry of each loop
// would empty the table a lane at a time, and then search the empty lanes.
func turns(c *Cursor, span uint64) (lane, place uint64) {
	x := (span ^ c.Start) * hashing.Golden
	return x >> 60, x >> 54 % 64
}

func (g Grid) at(level, bucket, slot int) Position {
	return Position{uint64(g.Part)<<levelBits | uint64(level), uint64(bucket)<<g.Width + uint64(slot)}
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

// buckets returns the range of those that exist at a level.
func (g Grid) buckets(level int) (lo, hi int) {
	last, _ := g.Layout.Next()
	switch level {
	case g.level():
		return 2 * (last + 1), g.Layout.Size()
	case g.level() - 1:
		return 0, last + 1
	}
	return 0, 0
}

// Locate is the inverse of At, unless the bucket has since been split.
func (g Grid) Locate(p Position) (bucket, slot int, ok bool) {
	lo, hi := g.buckets(int(p.Area % (1 << levelBits)))
	bucket = int(p.Index >> g.Width)
	return bucket, int(p.Index % (1 << g.Width)), lo <= bucket && bucket < hi
}

// Passed is [Order.Passed] for g.
func (g Grid) Passed(c *Cursor, p Position) bool {
	span, kin := p.Index/Span, uint64(0)
	switch int(p.Area%(1<<levelBits)) - bits.Len64(g.extent(c)) {
	case 0:
	case 1:
		span, kin = span/2, 1+span%2
	default:
		return true
	}
	grain, spans := g.grain(), g.spans(c)
	lane, place := p.Index>>grain%Lanes, p.Index>>grain/Lanes<<grain+p.Index&uint64(grain)
	firstLane, turn := turns(c, span)
	pass, turned := reversed((lane-firstLane)%Lanes), (place-turn)%64
	slice, step := pass*passSlices+span*passSlices/spans, span
	if pass == 0 {
		for slice, step = 0, NewScatter(spans, c.Start).Step(span); firstPass[slice]>>turned&1 == 0; {
			slice++
		}
	}
	return c.Beyond(g.Part.rank(slice, step), kin*64+turned)
}

// A Reader is what a scan needs of the table that a Grid describes.
type Reader struct {
	// Yield yields the entry in a slot, if it has one.
	Yield func(bucket, slot int) bool

	// Filter returns those of some places in a lane that may be in use, in the span that begins
	// at a bucket. The whole span exists. If the result is exact and the span's entries are
	// an array, it returns that too, and the scan reads it until the table changes.
	Filter func(bucket, lane int, places uint64) (used uint64, array unsafe.Pointer)

	// These are for an array: the size of an entry, what yields one, and a count that changes
	// whenever a slot is vacated without the loops being told.
	Size       uintptr
	YieldEntry func(entry unsafe.Pointer) bool
	Deletions  *uint64
}

// Scan yields the slots that a loop must visit in a slice, and reports whether it
// got to the end.
func (g Grid) Scan(l *Loop, slice uint64, r *Reader) bool {
	spans, level := g.spans(&l.Cursor), bits.Len64(g.extent(&l.Cursor))
	order, pass, places := NewScatter(spans, l.Start), slice/passSlices, ^uint64(0)
	step, end := (slice%passSlices*spans+passSlices-1)/passSlices, ((slice%passSlices+1)*spans+passSlices-1)/passSlices
	if pass == 0 {
		step, end, places = 0, order.Steps(), firstPass[slice]
	}

	// Each visit is prepared before the last is made, so that its entries have time to arrive.
	var visits [2]visit
	last, next := &visits[0], &visits[1]
	for ; step < end; step++ {
		span := step
		if pass == 0 {
			if span = order.Unit(step); span >= spans {
				continue
			}
		}
		next.rank, next.level, next.span, next.places = g.Part.rank(slice, step), level, span, places
		next.lane, next.turn = turns(&l.Cursor, span)
		next.lane = (next.lane + reversed(pass)) % Lanes
		if g.prepare(l, r, next); !g.visitFamily(l, r, last) {
			return false
		}
		last, next = next, last
	}
	return g.visitFamily(l, r, last)
}

// A visit is to some places in one lane of a span. They are numbered from the place of the turn.
type visit struct {
	rank                     uint64
	level                    int
	span, lane, turn, places uint64

	// What prepare found, which holds until the table changes.
	used   uint64
	array  unsafe.Pointer
	moves  uint64
	layout paged.Doubling
	erased uint64
}

// prepare finds out which places of a visit may be in use.
func (g Grid) prepare(l *Loop, r *Reader, v *visit) {
	width, grain := g.Width%8, g.grain()
	first, end := int(v.span*Span>>width), int((v.span+1)*Span>>width)
	v.used, v.array, v.moves, v.layout, v.erased = v.places, nil, l.moves, *g.Layout, *r.Deletions
	switch lo, hi := g.buckets(v.level); {
	case hi <= first || end <= lo:
		v.used = 0
	case lo > first:
	case hi < end:
		v.used &= bits.RotateLeft64(1<<((((hi-first)<<width-1)>>grain/Lanes+1)<<grain)-1, -int(v.turn))
	case v.places != firstPass[0]: // many loops want only their first entry
		v.used, v.array = r.Filter(first, int(v.lane), bits.RotateLeft64(v.places, int(v.turn)))
		if v.used = bits.RotateLeft64(v.used, -int(v.turn)); l.disturbed || v.layout.Growing() {
			v.array = nil
		}
	}
}

// visitFamily makes a visit, unless it is zero, and then the same to the span's children.
func (g Grid) visitFamily(l *Loop, r *Reader, v *visit) bool {
	if v.places == 0 {
		return true
	}
	if l.Next = v.rank; !g.visit(l, r, v, 0) {
		return false
	}
	for kin := uint64(1); kin <= 2 && g.level() > v.level; kin++ {
		child := *v
		child.level, child.span = v.level+1, 2*v.span+kin-1
		if g.prepare(l, r, &child); !g.visit(l, r, &child, kin) {
			return false
		}
	}
	return true
}

// visit yields the entries in a visit's places.
func (g Grid) visit(l *Loop, r *Reader, v *visit, kin uint64) bool {
	width, grain := g.Width%8, uint64(g.grain())
	for used, ahead := v.used, v.places; ; {
		if l.moves != v.moves || *g.Layout != v.layout { // what was vacant may be in use
			used, v.array, v.moves, v.layout = ahead, nil, l.moves, *g.Layout
		}
		if used == 0 {
			return true
		}
		turned := uint64(bits.TrailingZeros64(used))
		used, ahead, l.Within = used&(used-1), ahead&(used^-used), kin*64+turned+1
		place := (turned + v.turn) % 64
		i := place*Lanes - place&grain*(Lanes-1) + v.lane + v.lane*grain
		if v.array != nil && *r.Deletions == v.erased {
			if !r.YieldEntry(unsafe.Add(v.array, uintptr(i)*r.Size)) {
				return false
			}
			continue
		}
		i += v.span * Span
		bucket, slot := int(i>>width), int(i&(1<<width-1))
		if lo, hi := g.buckets(v.level); lo <= bucket && bucket < hi && !l.Skips(g.at(v.level, bucket, slot)) && !r.Yield(bucket, slot) {
			return false
		}
	}
}
