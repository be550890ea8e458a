package cuckoo

import (
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/cpu"
	"github.com/aviary/aviary/internal/tags"
)

const bucketSlots = tags.PerWord

// A hash is cut into three fields:
//
//	63    56 55                    16 15             0
//	|  tag  |  prefix, low bit first |  first bucket  |
const (
	prefixShift = 16
	tagShift    = 56
)

// tagOf returns the tag of a hash, in every byte of a word.
func tagOf(hash uint64) tags.Pattern { return tags.PatternOf(uint8(hash >> tagShift)) }

// An index is the tags of a segment. It says where a key may be and where an
// entry can go without reading a slot, and is a seventeenth the size of a table
// of 16-byte entries, so it stays in the cache long after they have left it.
type index struct {
	words   *tags.Word // one for each bucket
	buckets uint       // even, and not zero
}

// word returns the tags of bucket b, which must be in range.
func (x index) word(b uint) *tags.Word {
	return (*tags.Word)(unsafe.Add(unsafe.Pointer(x.words), b*8))
}

// tag returns the tag of slot n, counting through all buckets.
func (x index) tag(n uint) *tags.Tag {
	if cpu.BigEndian {
		n ^= bucketSlots - 1
	}
	return (*tags.Tag)(unsafe.Add(unsafe.Pointer(x.words), n))
}

// allWords returns the tags for the paths that can afford bounds checks.
func (x index) allWords() []tags.Word { return unsafe.Slice(x.words, x.buckets) }

// size returns the number of slots.
func (x index) size() int { return int(x.buckets * bucketSlots) }

// first returns the bucket that a key prefers.
func (x index) first(hash uint64) uint {
	return uint(uint64(uint16(hash)) * uint64(x.buckets) >> prefixShift)
}

// tagSpread is 2^16 over the golden ratio, whose multiples spread evenly.
// patternSpread gives the same multiples from a tag that is repeated.
const (
	tagSpread     = 0x9e37
	patternSpread = 0x6737 // tagSpread / 0x0101, modulo 2^16
)

// other returns the other bucket of an entry in bucket b. The two sum to a
// function of the tag, modulo the number of buckets, so an eviction needs
// neither the key nor its hash. The sum is odd and the modulus even, so the two
// always differ.
func (x index) other(b uint, tag tags.Pattern) uint {
	other := x.first(uint64(tag)*patternSpread) | 1 - b
	return other + x.buckets&uint(int(other)>>(bits.UintSize-1))
}
