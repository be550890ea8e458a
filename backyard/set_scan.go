package backyard

import (
	"encoding/binary"
	"math"
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
)

// A key's position in the bins is its image, which neither a shift nor a split
// changes. A scan divides the images into ranges, and scatters over them twice, to take
// the first quarter of each and then the rest, in ascending order. The first range begins at
// the loop's Start, so that every key gets its turn at being first.

// rangeBits returns the logarithm of the buckets in a range when a loop begins. In a full set a
// quarter of that is about a fiftieth of a bin: evicting more at once would leave the bins uneven,
// and some would overflow. One with room to spare can take longer ranges, which are faster.
func (s *set) rangeBits() uint8 {
	if room := s.yard.room; s.len() > room-room/8 {
		return 4
	}
	return 5
}

// A scan of more than cachedKeys prefetches the range that is lookAhead steps on.
const cachedKeys, lookAhead = 1 << 16, 4

func positionOf(image uint64) loops.Position { return loops.Position{Index: image} }

// ranges returns a loop's order, and the logarithm of the length of a quarter of a range.
func ranges(c *loops.Cursor) (order loops.Scatter, shift uint8) {
	return loops.NewScatter(1<<uint8(c.Extent), 0), 62 - uint8(c.Extent)
}

// Passed implements [loops.Order]. A scan counts its steps in quarters of a range.
func (s *set) Passed(c *loops.Cursor, p loops.Position) bool {
	if loops.PartOf(p) != binsPart {
		return s.yard.Passed(c, p)
	}
	order, shift := ranges(c)
	offset := p.Index - c.Start
	step, within := order.Step(offset>>shift/4), offset&(4<<shift-1)
	if within>>shift != 0 {
		step = order.Steps() + 3*step
	}
	return c.Beyond(binsPart.Rank(step, 4*order.Steps()), within)
}

func (s *set) all(yield func(key uint64) bool) {
	if s == nil {
		return
	}
	b, l := &s.bins, s.yard.Begin(s)
	defer s.yard.Loops.End(l)
	l.Extent |= uint64(b.cut.quotient - s.rangeBits())
	s.yard.Scan(l,
		func(slice uint64) bool { return b.scanSlice(l, slice, yield) },
		func(p loops.Position) bool { return !b.has(p.Index) || yield(b.perm.invert(p.Index)) },
		func(e unsafe.Pointer) bool { return yield(b.size.load(e)) })
}

func (b *setBins) scanSlice(l *loops.Loop, slice uint64, yield func(uint64) bool) bool {
	order, shift := ranges(&l.Cursor)
	n := order.Steps()
	step, end := loops.Slice(slice, 4*n)
	from, quarters, unit := uint64(0), uint64(1), step
	if step >= n {
		from, quarters, unit = 1, 3, (step-n+2)/3
		step = n + 3*unit
	}
	for ; step < end; step, unit = step+quarters, unit+1 {
		if b.len > cachedKeys && step > lookAhead {
			b.prefetch(order.Unit(unit+lookAhead)*4<<shift + l.Start + from<<shift)
		}
		l.Next = binsPart.Rank(step, 4*n)
		first := order.Unit(unit)*4<<shift + l.Start
		lo := first + from<<shift
		hi := lo + quarters<<shift - 1
		if hi < lo { // one range wraps around
			if !b.scan(l, first, lo, math.MaxUint64, yield) {
				return false
			}
			lo = 0
		}
		if !b.scan(l, first, lo, hi, yield) {
			return false
		}
	}
	return true
}

// scan yields the keys whose images are from lo to hi, in the range that begins at
// first, and reports whether it got to the end.
func (b *setBins) scan(l *loops.Loop, first, lo, hi uint64, yield func(uint64) bool) bool {
bins:
	for {
		c, bin, bucket := b.place(lo)
		h, quotient, changes := b.headers.At(bin), uint64(bin)*uint64(b.buckets), b.changes
		pos, r, bytes := h.start(bucket), uint(c.remainder), b.remainders(c, bin)
		w, ones := pos/64, h[pos/64%8]>>(pos%64)<<(pos%64)
		// On amd64 a product is cheaper than a shift by a variable.
		rests, unit := uint64(1)<<(r%64), uint64(1)<<((64-c.quotient-c.remainder)%64)
		for slot := pos - bucket; slot < h.len(); slot, ones = slot+1, ones&(ones-1) {
			for ; ones == 0; ones = h[w%8] {
				w++
			}
			var rest uint64
			if bit := slot * r; bit/8+8 <= uint(len(bytes)) { // a remainder has 56 bits at most
				rest = binary.LittleEndian.Uint64(bytes[bit/8:bit/8+8]) >> (bit % 8) & (rests - 1)
			} else {
				rest = b.get(c, bin, slot)
			}
			image := ((quotient+uint64(64*w+uint(bits.TrailingZeros64(ones))-slot))*rests + rest) * unit
			if image > hi {
				return true
			} else if image < lo {
				continue
			}
			if l.Within = image - first + 1; !l.Skips(positionOf(image)) && !yield(b.perm.invert(image)) {
				return false
			}
			if b.changes != changes {
				if lo = image + 1; image == hi {
					return true
				}
				continue bins
			}
		}
		next, shift := quotient+uint64(b.buckets), 64-c.quotient
		if next > hi>>shift {
			return true
		}
		lo = next << shift
	}
}
