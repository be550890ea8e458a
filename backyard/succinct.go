package backyard

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/paged"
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
	changes    uint64 // tells a loop to find its place again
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

// has reports whether an image is in its bin.
func (s *succinct) has(image uint64) bool {
	c, bin, bucket := s.place(image)
	h, rest := s.headers.At(bin), c.rest(image)
	for pos := h.start(bucket); h.occupied(pos); pos++ {
		if s.get(c, bin, pos-bucket) == rest {
			return true
		}
	}
	return false
}

// A spot is where an image is or belongs.
type spot struct {
	header      *header
	cut         *cut
	bin         int
	bucket, pos uint // pos is in the header
	rest        uint64
	found       bool
}

func (s *succinct) seek(image uint64) spot {
	c, bin, bucket := s.place(image)
	h, rest := s.headers.At(bin), c.rest(image)
	pos := h.start(bucket)
	for ; h.occupied(pos); pos++ {
		if stored := s.get(c, bin, pos-bucket); stored >= rest {
			return spot{h, c, bin, bucket, pos, rest, stored == rest}
		}
	}
	return spot{h, c, bin, bucket, pos, rest, false}
}

// tail returns the words that hold the slots from a spot to the last in use, and the
// mask of the bits before the spot in the first of them.
func (at *spot) tail() (first, end int, before uint64) {
	r := uint(at.cut.remainder)
	base, bit := at.bin*at.cut.stride, (at.pos-at.bucket)*r
	return base + int(bit/64), base + int((at.header.len()*r+63)/64), 1<<(bit%64) - 1
}

// add stores an image that seek has not found, unless its bin is full.
func (s *succinct) add(at *spot) bool {
	if at.header.len() == s.slots {
		return false
	}
	at.header.insert(at.bucket, at.pos)
	s.len++
	s.changes++
	if r := uint(at.cut.remainder); r != 0 {
		first, end, before := at.tail()
		word := s.words.At(first)
		kept := *word & before
		*word &^= before
		for i, carry := first, uint64(0); i < end; {
			run := s.run(i, end)
			i, carry = i+len(run), shiftUp(run, r, carry)
		}
		*word |= kept
		s.put(at.cut, at.bin, at.pos-at.bucket, at.rest)
	}
	return true
}

// remove takes out an image that seek has found.
func (s *succinct) remove(at *spot) {
	if r := uint(at.cut.remainder); r != 0 {
		first, end, before := at.tail()
		word, previous := s.words.At(first), new(uint64)
		kept := *word & before
		for i := first; i < end; {
			run := s.run(i, end)
			*previous |= shiftDown(run, r)
			i, previous = i+len(run), &run[len(run)-1]
		}
		*word = *word&^before | kept
	}
	at.header.remove(at.bucket, at.pos)
	s.len--
	s.changes++
}

// image returns the image whose bit is at a position in a bin's header.
func (s *succinct) image(c *cut, bin int, bucket, pos uint) uint64 {
	quotient := uint64(bin)*uint64(s.buckets) + uint64(bucket)
	return (quotient<<c.remainder | s.get(c, bin, pos-bucket)) << (64 - c.quotient - c.remainder)
}

// remainders returns the memory from a bin's first remainder to the end of its page, or none
// if the bytes of a word are in the wrong order.
func (s *succinct) remainders(c *cut, bin int) []byte {
	if c.stride == 0 || cpu.BigEndian {
		return nil
	}
	words := s.words.From(bin * c.stride)
	return unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), 8*len(words))
}

// prefetch starts to fetch the header of an image's bin, and the words where the remainders of
// the images that follow it are likely to be.
func (s *succinct) prefetch(image uint64) {
	c, bin, bucket := s.place(image)
	if s.headers.Prefetch(bin, 0, 1); c.stride != 0 {
		word := int(uint64(s.len) * uint64(bucket) * uint64(c.remainder) >> (c.quotient % 64) / 64)
		s.words.Prefetch(bin*c.stride+min(max(word-6, 0), c.stride-1), 8, 0b111)
	}
}

// images returns the images in a bin, in ascending order.
func (s *succinct) images(bin int, buffer *[maxSlots]uint64) []uint64 {
	c, h, images := s.cutOf(bin), s.headers.At(bin), buffer[:0]
	for w, ones := range h[:unaryWords] {
		for ; ones != 0; ones &= ones - 1 {
			pos := uint(64*w + bits.TrailingZeros64(ones))
			images = append(images, s.image(c, bin, pos-uint(len(images)), pos))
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
	s.changes++
	s.cut = makeCut(s.perm.width(), int(s.old.quotient)+1, s.slots)
	return true
}

// deal moves the keys of a bin to its two children, and returns how many there
// were. The children's words never reach down into those of the bins yet to be
// split: two strides of the new cut are at least one of the old, unless they are
// nothing.
//
// It works on copies, which no page divides. At four times the cost, as with get and
// put, an Insert that splits a bin would be a slow one.
func (s *succinct) deal(bin int) int {
	var from [maxSlots + 1]uint64
	for i, end := bin*s.old.stride, (bin+1)*s.old.stride; i < end; {
		run := s.run(i, end)
		copy(from[i-bin*s.old.stride:], run)
		clear(run)
		i += len(run)
	}
	parent := *s.headers.At(bin)
	*s.headers.At(bin) = header{}
	s.changes++

	// The keys are in order, so each goes in the next slot of its new bin. The top
	// bit of its remainder becomes the low bit of its bucket.
	var child header
	var to [maxSlots + 1]uint64
	number, firstBucket, slot := 2*bin, uint(0), uint(0)
	flush := func() {
		*s.headers.At(number) = child
		for i, end := number*s.cut.stride, (number+1)*s.cut.stride; i < end; {
			i += copy(s.run(i, end), to[i-number*s.cut.stride:])
		}
	}
	old, now, n := uint(s.old.remainder), uint(s.cut.remainder), uint(0)
	for w, ones := range parent[:unaryWords] {
		for ; ones != 0; ones, n = ones&(ones-1), n+1 {
			rest := (from[uint8(n*old/64)]>>(n*old%64) | from[uint8(n*old/64+1)]<<1<<(^(n*old)%64)) & (1<<(old%64) - 1)
			bucket := 2*(uint(64*w+bits.TrailingZeros64(ones))-n) + uint(rest>>(now%64))
			if bucket-firstBucket >= s.buckets {
				flush()
				child, to, number, firstBucket, slot = header{}, [maxSlots + 1]uint64{}, number+1, s.buckets, 0
			}
			bucket, rest = bucket-firstBucket, rest&(1<<(now%64)-1)
			child[(slot+bucket)/64%8] |= 1 << ((slot + bucket) % 64)
			child.count(bucket)
			to[uint8(slot*now/64)] |= rest << (slot * now % 64)
			to[uint8(slot*now/64+1)] |= rest >> 1 >> (^(slot * now) % 64)
			slot++
		}
	}
	flush()
	return int(n)
}

func (s *succinct) clear() {
	s.headers.Clear()
	s.words.Clear()
	s.len = 0
	s.changes++
}

func (s *succinct) clone() succinct {
	c := *s
	c.headers, c.words = s.headers.Clone(), s.words.Clone()
	return c
}
