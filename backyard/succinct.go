package backyard

import (
	"math"
	"math/bits"

	"github.com/aviary/aviary/internal/paged"
)

// setLoad is the share of a Set's slots that its capacity would fill. Above it
// the backyard, which holds whole keys, costs more than the bins save.
const setLoad = 0.945

// A cut divides an image into a quotient, which names its bucket, and a
// remainder, which is all that is stored (section 5.5).
type cut struct {
	quotient  uint8 // bits
	remainder uint8 // bits; 0 once the quotient is as wide as the key, or wider
	stride    int   // words that a bin's remainders take
}

func makeCut(width, quotient int, slots uint) cut {
	remainder := max(width-quotient, 0)
	return cut{uint8(quotient), uint8(remainder), (int(slots)*remainder + 63) / 64}
}

// succinct is a Set's first level. A bin is a run of buckets, which share a
// header and a row of slots. The slots hold remainders in order of image,
// packed end to end from the first slot on, and then zeros.
//
// Doubling moves one bit from the remainder to the quotient, so that bin i
// becomes bins 2i and 2i+1, each with as many buckets and slots as before.
type succinct struct {
	perm       permutation
	index      paged.Doubling
	headers    paged.Array[header]
	words      paged.Array[uint64]
	cut, old   cut    // old is for the bins that a doubling has yet to split
	buckets    uint   // in a bin
	slots      uint   // in a bin
	reciprocal uint64 // 2^64/buckets, rounded up
	len        int
}

// makeSuccinct returns the smallest first level for a capacity of keys of the
// given width. Any number of buckets from 128 up makes a good bin, and trying
// them all finds one that wastes little on rounding.
func makeSuccinct(perm permutation, width, capacity int) succinct {
	s := succinct{perm: perm}
	need := uint64(float64(capacity)/setLoad) + 1 // slots
	bins, least := uint64(0), uint64(math.MaxUint64)
	for q := max(8, bits.Len64(need)-1); q <= max(8, bits.Len64(need)); q++ {
		for buckets := uint64(maxBuckets); buckets >= maxBuckets/2; buckets-- {
			slots := (need*buckets-1)>>q + 1
			if slots > maxSlots || slots+buckets > unaryBits {
				continue
			}
			c, n := makeCut(width, q, uint(slots)), (1<<q-1)/buckets+1
			if words := n * uint64(len(header{})+c.stride); words < least {
				s.cut, s.buckets, s.slots, bins, least = c, uint(buckets), uint(slots), n, words
			}
		}
	}
	s.reciprocal = math.MaxUint64/uint64(s.buckets) + 1
	s.index = paged.Buckets(int(bins))
	s.headers = paged.Make[header](int(bins))
	s.words = paged.Make[uint64](int(bins) * s.cut.stride)
	return s
}

// locate returns the bin and the bucket of an image under a cut.
func (s *succinct) locate(image uint64, c *cut) (bin int, bucket uint) {
	quotient := image >> (-c.quotient & 63)
	b, _ := bits.Mul64(quotient, s.reciprocal)
	return int(b), uint(quotient - b*uint64(s.buckets))
}

// place returns where an image now belongs.
func (s *succinct) place(image uint64) (c *cut, bin int, bucket uint) {
	if bin, bucket = s.locate(image, &s.cut); !s.index.Unsplit(bin / 2) {
		return &s.cut, bin, bucket
	}
	bin, bucket = s.locate(image, &s.old)
	return &s.old, bin, bucket
}

// cutOf returns the cut of a bin that is in use.
func (s *succinct) cutOf(bin int) *cut {
	if s.index.Unsplit(bin) {
		return &s.old
	}
	return &s.cut
}

// rest returns the remainder of an image.
func (c *cut) rest(image uint64) uint64 {
	return image << (c.quotient & 63) >> 1 >> (^c.remainder & 63)
}

// get returns the remainder in a slot.
func (s *succinct) get(c *cut, bin int, slot uint) uint64 {
	r := uint(c.remainder)
	if r == 0 {
		return 0
	}
	base, bit := bin*c.stride, slot*r
	lo, hi := *s.words.At(base + int(bit/64)), *s.words.At(base + int((bit+r-1)/64))
	return (lo>>(bit%64) | hi<<1<<(^bit%64)) & (1<<(r%64) - 1)
}

// put writes a remainder to a slot whose bits are zero.
func (s *succinct) put(c *cut, bin int, slot uint, rest uint64) {
	if r := uint(c.remainder); r != 0 {
		base, bit := bin*c.stride, slot*r
		*s.words.At(base + int(bit/64)) |= rest << (bit % 64)
		*s.words.At(base + int((bit+r-1)/64)) |= rest >> 1 >> (^bit % 64)
	}
}

// run returns the words from i up to end, or as many of them as share a page.
func (s *succinct) run(i, end int) []uint64 {
	words := s.words.From(i)
	return words[:min(len(words), end-i)]
}

// find returns the position in its header of an image, if that is in its bin.
func (s *succinct) find(image uint64) (pos uint, ok bool) {
	c, bin, bucket := s.place(image)
	h, rest := s.headers.At(bin), c.rest(image)
	for pos = h.start(bucket); h.occupied(pos); pos++ {
		if s.get(c, bin, pos-bucket) == rest {
			return pos, true
		}
	}
	return 0, false
}

// add stores an image that is absent, unless its bin is full.
func (s *succinct) add(image uint64) bool {
	c, bin, bucket := s.place(image)
	h := s.headers.At(bin)
	if h.len() == s.slots {
		return false
	}
	pos, rest := h.start(bucket), c.rest(image)
	for h.occupied(pos) && s.get(c, bin, pos-bucket) < rest {
		pos++
	}
	h.insert(bucket, pos)
	s.len++
	if r := uint(c.remainder); r != 0 {
		// Shift the later slots up by one.
		base, bit := bin*c.stride, (pos-bucket)*r
		below := uint64(1)<<(bit%64) - 1
		var carry uint64
		for i, end := base+int(bit/64), base+int((h.len()*r+63)/64); i < end; {
			run := s.run(i, end)
			for j, w := range run {
				run[j] = w&below | w&^below<<(r%64) | carry
				carry, below = w&^below>>(-r%64), 0
			}
			i += len(run)
		}
		s.put(c, bin, pos-bucket, rest)
	}
	return true
}

// remove takes out an image, which find has found at pos.
func (s *succinct) remove(image uint64, pos uint) {
	c, bin, bucket := s.place(image)
	h := s.headers.At(bin)
	if r := uint(c.remainder); r != 0 {
		// Shift the later slots down by one.
		base, bit := bin*c.stride, (pos-bucket)*r
		first, below := base+int(bit/64), uint64(1)<<(bit%64)-1
		kept := *s.words.At(first) & below
		previous := new(uint64)
		for i, end := first, base+int((h.len()*r+63)/64); i < end; {
			run := s.run(i, end)
			for j, w := range run {
				*previous |= w << (-r % 64)
				run[j], previous = w>>(r%64), &run[j]
			}
			i += len(run)
		}
		*s.words.At(first) = *s.words.At(first)&^below | kept
	}
	h.remove(bucket, pos)
	s.len--
}

// images returns the images in a bin, in ascending order.
func (s *succinct) images(bin int, buffer *[maxSlots]uint64) []uint64 {
	c, h, images := s.cutOf(bin), s.headers.At(bin), buffer[:0]
	for w, ones := range h[:unaryWords] {
		for ; ones != 0; ones &= ones - 1 {
			slot := len(images)
			quotient := uint64(bin)*uint64(s.buckets) + uint64(64*w+bits.TrailingZeros64(ones)-slot)
			image := quotient<<c.remainder | s.get(c, bin, uint(slot))
			images = append(images, image<<(64-c.quotient-c.remainder))
		}
	}
	return images
}

// double starts a doubling, and reports whether it could.
func (s *succinct) double() bool {
	if !s.index.Start() {
		return false
	}
	s.old = s.cut
	s.cut = makeCut(s.perm.width(), int(s.old.quotient)+1, s.slots)
	return true
}

// split deals the keys of the next bin between its two children, if the budget
// allows, and returns how many there were. The children's words never reach
// down into those of the bins yet to be split: two strides of the new cut are
// at least one of the old, unless they are nothing.
func (s *succinct) split(budget *paged.Budget) (moves int) {
	bin, _ := s.index.Next()
	lo, hi, n, c := 2*bin, 2*bin+2, s.index.Size(), &s.cut
	if !s.headers.Reach(lo, hi, n, budget) || !s.words.Reach(lo*c.stride, hi*c.stride, n*c.stride, budget) {
		return 0
	}
	var buffer [maxSlots]uint64
	images := s.images(bin, &buffer)
	*s.headers.At(bin) = header{}
	for i := range s.old.stride {
		*s.words.At(bin*s.old.stride + i) = 0
	}
	s.index.Advance()

	// The images are in order, so each goes in the next slot of its new bin.
	for _, image := range images {
		child, bucket := s.locate(image, c)
		h := s.headers.At(child)
		slot := h.len()
		h[(slot+bucket)/64] |= 1 << ((slot + bucket) % 64)
		h.count(bucket)
		s.put(c, child, slot, c.rest(image))
	}
	return len(images)
}

func (s *succinct) clear() {
	s.headers.Clear()
	s.words.Clear()
	s.len = 0
}

func (s *succinct) clone() succinct {
	c := *s
	c.headers, c.words = s.headers.Clone(), s.words.Clone()
	return c
}
