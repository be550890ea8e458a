package cuckoo

import (
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/hashing"
	"github.com/aviary/aviary/internal/tags"
)

const bucketSlots = tags.PerWord

// A hash is cut into three fields:
//
//	63    56 55                  16 15             0
//	|  tag  |  segment, low first  |  first bucket  |
const (
	bucketBits = 16
	tagShift   = 56
)

func tagOf(hash uint64) tags.Tag { return tags.Of(hash >> tagShift) }

// A slot holds one entry. The value comes first because a struct that ends in
// an empty field is padded, which would double the size of a set.
type slot[K comparable, V any] struct {
	value V
	key   K
}

// slotBytes returns the size of a slot with its tag.
func slotBytes[K comparable, V any]() uintptr { return unsafe.Sizeof(slot[K, V]{}) + 1 }

// A table is the part of a segment that a probe needs. The directory holds
// tables by value, which saves every probe a dependent load.
type table[K comparable, V any] struct {
	words   *tags.Word  // one for each bucket
	slots   *slot[K, V] // bucketSlots for each bucket
	buckets uint        // even, and not zero
	segment *segment[K, V]
}

// first returns the bucket that a key prefers.
func (t *table[K, V]) first(hash uint64) uint {
	return uint(uint64(uint16(hash)) * uint64(t.buckets) >> bucketBits)
}

// other returns the other bucket of an entry in bucket b. The two sum to a
// function of the tag, modulo the number of buckets, so an eviction needs
// neither the key nor its hash. The sum is odd and the modulus even, so the two
// always differ.
func (t *table[K, V]) other(b uint, tag tags.Tag) uint {
	sum := uint(hashing.Reduce(uint32(tag)*0x9e3779b1, uint32(t.buckets))) | 1
	other := sum - b
	return other + t.buckets&uint(int(other)>>(bits.UintSize-1))
}

// word returns the tags of bucket b, which must be in range.
func (t *table[K, V]) word(b uint) *tags.Word {
	return (*tags.Word)(unsafe.Add(unsafe.Pointer(t.words), b*8))
}

// slot returns slot i of bucket b, which must be in range.
func (t *table[K, V]) slot(b, i uint) *slot[K, V] {
	return (*slot[K, V])(unsafe.Add(unsafe.Pointer(t.slots), uintptr(b*bucketSlots+i)*unsafe.Sizeof(*t.slots)))
}

// allWords and allSlots return the arrays for the paths that can afford bounds
// checks.
func (t *table[K, V]) allWords() []tags.Word { return unsafe.Slice(t.words, t.buckets) }
func (t *table[K, V]) allSlots() []slot[K, V] {
	return unsafe.Slice(t.slots, t.buckets*bucketSlots)
}
