package backyard

import (
	"iter"
	"math"

	"golang.org/x/exp/constraints"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// A key's position in the bins is its image, which neither a shift nor a split
// changes. A scan scatters over ranges of images, and takes each in ascending order.
// The first range begins at the loop's Start, so that every key gets its turn at being
// first.

// rangeBits is the logarithm of the buckets in a range when a loop begins. That is
// about a fiftieth of a bin: evicting larger ones would leave the bins uneven.
const rangeBits = 2

func positionOf(image uint64) loops.Position { return loops.Position{Index: image} }

// All yields every key, in no particular order and in time proportional to the
// capacity. The loop body may change s, as in a range over a map: a key present
// throughout is yielded once, a deleted one is not yielded afterwards, and a
// new one may or may not be. The changes keep their bounds. The first keys of a
// loop are a fair sample.
func (s *Set[K]) All() iter.Seq[K] { return func(yield func(K) bool) { s.all(yield) } }

func (s *Set[K]) all(yield func(K) bool) {
	if s.unmade() {
		return
	}
	b, l := &s.bins, s.yard.Begin((*setOrder[K])(s))
	defer s.yard.Loops.End(l)
	l.Extent |= uint64(b.cut.quotient - rangeBits)
	scan := func(slice uint64) bool { return s.scanSlice(l, slice, yield) }
	s.yard.Scan(l, scan, b.at, func(key K, _ struct{}) bool { return yield(key) })
}

func (s *Set[K]) scanSlice(l *loops.Loop, slice uint64, yield func(K) bool) bool {
	order, shift := ranges(&l.Cursor)
	for step, end := loops.Slice(slice, order.Steps()); step < end; step++ {
		first, rank := order.Unit(step)<<shift+l.Start, binsPart.Rank(step, order.Steps())
		lo, hi := first, first+1<<shift-1
		if hi < lo { // one range wraps around
			if !s.scan(l, rank, first, lo, math.MaxUint64, yield) {
				return false
			}
			lo = 0
		}
		if !s.scan(l, rank, first, lo, hi, yield) {
			return false
		}
	}
	return true
}

// ranges returns a loop's order, and the logarithm of the length of a range.
func ranges(c *loops.Cursor) (order loops.Scatter, shift uint8) {
	return loops.NewScatter(1<<uint8(c.Extent), 0), 64 - uint8(c.Extent)
}

// scan yields the keys whose images are from lo to hi, in the range that begins at
// first, and reports whether it got to the end.
func (s *Set[K]) scan(l *loops.Loop, rank, first, lo, hi uint64, yield func(K) bool) bool {
	b := &s.bins
	for changed := true; changed; {
		changed = false
		for image := range b.between(lo, hi) {
			l.Next, l.Within = rank, image-first+1
			before := b.changes
			if !l.Skips(positionOf(image)) && !yield(K(b.perm.invert(image))) {
				return false
			}
			if b.changes != before {
				lo, changed = image+1, image < hi
				break
			}
		}
	}
	return true
}

// setOrder keeps Passed out of Set's methods.
type setOrder[K constraints.Unsigned] Set[K]

func (s *setOrder[K]) Passed(c *loops.Cursor, p loops.Position) bool {
	if loops.PartOf(p) != binsPart {
		return s.yard.Passed(c, p)
	}
	order, shift := ranges(c)
	offset := p.Index - c.Start
	return c.Beyond(binsPart.Rank(order.Step(offset>>shift), order.Steps()), offset&(1<<shift-1))
}

// Locate implements [deamortized.Locator].
func (b *setBins[K]) Locate(key K, _ uint64) loops.Position {
	return positionOf(b.perm.apply(uint64(key)))
}

// at returns the key at a position, if there is one.
func (b *setBins[K]) at(p loops.Position) (deamortized.Entry[K, struct{}], bool) {
	return deamortized.Entry[K, struct{}]{Key: K(b.perm.invert(p.Index))}, b.has(p.Index)
}
