package engine

import (
	"math/bits"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/tags"
)

const bucketSlots = tags.PerWord

// TagShift is the place of the tag in a hash. The index keeps the tag, and the low half
// gives both the shard and the home, so that half is all that is needed to place a
// stored entry again.
//
//	63   56 55      32 31                 0
//	|  tag  |  unused  |  shard and home  |
const TagShift = 56

// TagOf returns the tag of a hash, in every byte of a word.
func TagOf(hash uint64) tags.Pattern { return tags.PatternOf(uint8(hash >> TagShift)) }

// hashOf puts a hash together again.
func hashOf(tag tags.Tag, low uint32) uint64 { return uint64(tag)<<TagShift | uint64(low) }

// An Index says where a key may be and where an entry can go without reading a
// slot. It is a seventeenth the size of a block of 16-byte entries, so it stays
// in the cache long after they have left it.
//
// Slots are numbered through all the buckets. No method checks its bounds.
type Index struct {
	words *tags.Word // one for each bucket
	size  uint       // slots: a multiple of two buckets, or at most one
}

// NewIndex returns an empty Index of at least n slots, which must be positive. Its
// words are aligned for atomic access.
func NewIndex(n uint) Index {
	size := wholePairs(n)
	return Index{&make([]tags.Word, size/bucketSlots)[0], size}
}

// Tagless returns an Index of a size that can only say where a key would be.
func Tagless(size uint) Index { return Index{size: size} }

// wholePairs rounds a number of slots up to an even number of buckets.
func wholePairs(n uint) uint { return (n + 2*bucketSlots - 1) &^ (2*bucketSlots - 1) }

// Reserved is the tag of a slot that is neither vacant nor visible. No key has it.
const Reserved tags.Tag = 1

// phantom follows the tags of an index that has one bucket, as those of the other
// bucket of every key. It has no vacant slot and matches no tag, so no probe needs
// a special case.
const phantom = tags.Lows * tags.Word(Reserved)

// Word returns the tags of bucket b.
func (x Index) Word(b uint) *tags.Word {
	return (*tags.Word)(unsafe.Add(unsafe.Pointer(x.words), b*8))
}

// Load returns the tags of bucket b, which other goroutines may be changing.
func (x Index) Load(b uint) tags.Word {
	return tags.Word(atomic.LoadUint64((*uint64)(unsafe.Add(unsafe.Pointer(x.words), b*8))))
}

// tag returns the tag of slot i.
func (x Index) tag(i uint) *tags.Tag {
	if cpu.BigEndian {
		i ^= bucketSlots - 1
	}
	return (*tags.Tag)(unsafe.Add(unsafe.Pointer(x.words), i))
}

// allWords returns the tags for the paths that can afford bounds checks.
func (x Index) allWords() []tags.Word { return unsafe.Slice(x.words, x.Buckets()) }

// Buckets returns the number of buckets.
func (x Index) Buckets() uint { return (x.size + bucketSlots - 1) / bucketSlots }

// Size returns the number of slots.
func (x Index) Size() uint { return x.size }

// spread is 2^32 over the golden ratio, whose multiples spread evenly. patternSpread
// gives the same multiples from a tag that is repeated.
const (
	spread        = 0x9e3779b9
	patternSpread = 0x66bdc0b9 // spread / 0x01010101, modulo 2^32
)

// Home returns the slot that a key prefers. The keys in a shard have a narrow range of
// hashes, which the multiplication spreads over the whole block.
func (x Index) Home(hash uint64) uint { return x.scale(uint32(hash) * spread) }

// First returns the bucket of that slot.
func (x Index) First(hash uint64) uint { return x.Home(hash) / bucketSlots }

// scale returns the slot that is a fraction of the way through x.
func (x Index) scale(fraction uint32) uint { return uint(uint64(fraction) * uint64(x.size) >> 32) }

// Other returns the other bucket of an entry in bucket b. The two sum to a
// function of the tag, modulo the number of buckets, so an eviction needs
// neither the key nor its hash. The sum is odd and the modulus even, so the two
// always differ.
func (x Index) Other(b uint, tag tags.Pattern) uint { return x.mirror(b, uint32(tag)*patternSpread) }

// Alternative is Other for a tag that is not repeated.
func (x Index) Alternative(b uint, tag tags.Tag) uint { return x.mirror(b, uint32(tag)*spread) }

func (x Index) mirror(b uint, sum uint32) uint {
	other := x.scale(sum)/bucketSlots | 1 - b
	return other + x.size/bucketSlots&uint(int(other)>>(bits.UintSize-1))
}
