package backyard

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/tags"
)

const (
	unaryWords     = 7
	unaryBits      = 64 * unaryWords
	sectionBuckets = 32
	maxBuckets     = 8 * sectionBuckets
	maxSlots       = 255 // what a byte of ends can count
)

// A header is the cache line that says how many of a Set's keys are in each
// bucket of one bin.
//
// Its first seven words hold the counts in unary, from the low bit up: for each
// bucket a 1 for every key, then a 0. So the key whose 1 is at position p, in
// bucket b, is the bin's (p-b)th. The last word spares a search most of that
// string: its byte i counts the keys in the first i+1 sections of 32 buckets.
type header [unaryWords + 1]uint64

func (h *header) len() uint { return uint(h[unaryWords] >> 56) }

// window returns the 64 bits from a position on. Beyond the string they are
// junk, but every bucket's 0 comes before that.
func (h *header) window(pos uint) uint64 {
	return h[pos/64%8]>>(pos%64) | h[(pos/64+1)%8]<<1<<(^pos%64)
}

// occupied reports whether the bit at a position is a key's.
func (h *header) occupied(pos uint) bool { return h[pos/64%8]>>(pos%64)&1 != 0 }

// start returns the position at which a bucket's bits begin.
func (h *header) start(bucket uint) uint {
	section, skip := bucket/sectionBuckets, bucket%sectionBuckets
	pos := section*sectionBuckets + uint(uint8(h[unaryWords]<<8>>(section*8%64)))
	// Bit i of starts is set if a bucket begins at pos+i.
	for starts := ^h.window(pos)<<1 | 1; ; starts = ^h.window(pos - 1) {
		// Byte i of sums counts the bits in the bytes of starts up to i.
		sums := starts - starts>>1&0x5555555555555555
		sums = sums&0x3333333333333333 + sums>>2&0x3333333333333333
		sums = (sums + sums>>4) & 0x0f0f0f0f0f0f0f0f * tags.Lows
		if beyond := (sums + uint64(127-skip)*tags.Lows) & tags.Highs; beyond != 0 {
			low := uint(bits.TrailingZeros64(beyond)) & 56
			skip -= uint(uint8(sums << 8 >> low))
			return pos + low + uint(nthBit[skip%8][uint8(starts>>low)])
		}
		skip -= uint(sums >> 56)
		pos += 64
	}
}

// nthBit[n][b] is the position in b of the set bit that has n others below it.
var nthBit = func() (table [8][256]uint8) {
	for b := range 256 {
		for n, rest := 0, uint8(b); rest != 0; n, rest = n+1, rest&(rest-1) {
			table[n][b] = uint8(bits.TrailingZeros8(rest))
		}
	}
	return table
}()

// count records one more key in a bucket, in the last word only.
func (h *header) count(bucket uint) { h[unaryWords] += tags.Lows << (bucket / sectionBuckets * 8) }

// insert adds a key to a bucket, at a position among that bucket's bits.
func (h *header) insert(bucket, pos uint) {
	for w := uint(unaryWords - 1); w > pos/64; w-- {
		h[w] = h[w]<<1 | h[w-1]>>63
	}
	w, below := &h[pos/64], uint64(1)<<(pos%64)-1
	*w = *w&below | (below + 1) | *w&^below<<1
	h.count(bucket)
}

// remove takes out the key at a position, which is in the given bucket.
func (h *header) remove(bucket, pos uint) {
	w, below := pos/64, uint64(1)<<(pos%64)-1
	h[w] = h[w]&below | h[w]>>1&^below
	for ; w < unaryWords-1; w++ {
		h[w] |= h[w+1] << 63
		h[w+1] >>= 1
	}
	h[unaryWords] -= tags.Lows << (bucket / sectionBuckets * 8)
}
