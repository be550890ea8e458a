package engine

import (
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
)

// A Slot holds one entry. The value comes first because a struct that ends in
// an empty field is padded, which would double the size of a set.
type Slot[K comparable, V any] struct {
	Value V
	Key   K
}

// SlotBytes returns the size of a slot with its tag.
func SlotBytes[K comparable, V any]() uintptr { return unsafe.Sizeof(Slot[K, V]{}) + 1 }

// A view is held in the directory by value, which saves every probe a dependent
// load.
type view[K comparable, V any] struct {
	Index
	slots   *Slot[K, V] // bucketSlots for each bucket
	segment *segment[K, V]
}

// slot returns slot i, which must be in range.
func (v *view[K, V]) slot(i uint) *Slot[K, V] {
	return (*Slot[K, V])(unsafe.Add(unsafe.Pointer(v.slots), uintptr(i)*unsafe.Sizeof(*v.slots)))
}

// allSlots returns the slots for the paths that can afford bounds checks.
func (v *view[K, V]) allSlots() []Slot[K, V] { return unsafe.Slice(v.slots, v.Size()) }

// A segment numbers its overflow area after its slots.
type segment[K comparable, V any] struct {
	view[K, V]
	header
	spilled *[]overflowed[K, V] // the overflow area, or nil
}

// A header is the part of a segment that does not depend on its types.
type header struct {
	len    uint32 // entries in the buckets
	prefix uint16
	depth  uint8
	born   uint64 // the table's count of changes when the segment was made

	// hashes, if not nil, has the low half of each slot's hash, so that growth
	// need not read and hash the keys again. Keys of one word never have it.
	hashes *uint32
}

type overflowed[K comparable, V any] struct {
	Slot[K, V]
	hash uint64 // spares most comparisons of keys
}

// newSegment returns an empty segment of at least n slots.
//
// Allocations are most of the cost of a small table, so the smallest sizes take
// just one. That also leaves less of a size class unused.
func newSegment[K comparable, V any](prefix uint16, depth uint8, n uint, born uint64) (s *segment[K, V]) {
	switch {
	case n <= bucketSlots:
		one := new(struct {
			segment[K, V]
			tags    [2]tags.Word
			entries [bucketSlots]Slot[K, V]
		})
		s, one.tags[1] = &one.segment, phantom
		s.words, s.slots, s.buckets = &one.tags[0], &one.entries[0], 1
	case n <= 2*bucketSlots:
		s = newWhole[K, V, [2]tags.Word, [2 * bucketSlots]Slot[K, V]]()
	case n <= 4*bucketSlots && n > 3*bucketSlots:
		s = newWhole[K, V, [4]tags.Word, [4 * bucketSlots]Slot[K, V]]()
	case n == 8*bucketSlots:
		s = newWhole[K, V, [8]tags.Word, [8 * bucketSlots]Slot[K, V]]()
	default:
		s = new(segment[K, V])
		s.Index = NewIndex(n)
		s.slots = &make([]Slot[K, V], s.Size())[0]
	}
	s.segment, s.prefix, s.depth, s.born = s, prefix, depth, born
	return s
}

// newWhole allocates a segment together with an array of words and one of slots.
func newWhole[K comparable, V, Words, Slots any]() *segment[K, V] {
	whole := new(struct {
		segment[K, V]
		wordArray Words
		slotArray Slots
	})
	s := &whole.segment
	s.words, s.buckets = (*tags.Word)(unsafe.Pointer(&whole.wordArray)), uint(unsafe.Sizeof(whole.wordArray)/bucketSlots)
	s.slots = (*Slot[K, V])(unsafe.Pointer(&whole.slotArray))
	return s
}

// overflow returns the overflow area.
func (s *segment[K, V]) overflow() []overflowed[K, V] {
	if s.spilled == nil {
		return nil
	}
	return *s.spilled
}

// keepsHashes tests the size so that the compiler drops what it guards for small
// keys.
func (s *segment[K, V]) keepsHashes() bool { return unsafe.Sizeof(s.slots.Key) > 8 && s.hashes != nil }

// hash returns the kept hash of slot i.
func (h *header) hash(i uint) *uint32 { return (*uint32)(unsafe.Add(unsafe.Pointer(h.hashes), 4*i)) }

// fill counts slot i, whose tag is set, as holding the key with a hash.
func (h *header) fill(i uint, hash uint64) {
	if h.len++; h.hashes != nil {
		*h.hash(i) = uint32(hash)
	}
}

// allHashes returns the kept hashes, if any.
func (s *segment[K, V]) allHashes() []uint32 {
	if !s.keepsHashes() {
		return nil
	}
	return unsafe.Slice(s.hashes, s.Size())
}

// at returns the entry with the number i, or nil if there is none.
func (s *segment[K, V]) at(i uint) *Slot[K, V] {
	switch {
	case i < s.Size() && *s.tag(i) != tags.Empty:
		return s.slot(i)
	case i >= s.Size() && i-s.Size() < uint(len(s.overflow())):
		return &s.overflow()[i-s.Size()].Slot
	}
	return nil
}

// spill adds a zero entry to the overflow area, and returns its number.
func (s *segment[K, V]) spill(hash uint64) uint {
	s.spilled = new(append(s.overflow(), overflowed[K, V]{hash: hash}))
	return s.Size() + uint(len(s.overflow())-1)
}

func (s *segment[K, V]) clear() {
	clear(s.allWords())
	clear(s.allSlots())
	clear(s.allHashes())
	clear(s.overflow())
	s.spilled, s.len = nil, 0
}

func (s *segment[K, V]) clone() *segment[K, V] {
	c := newSegment[K, V](s.prefix, s.depth, s.Size(), s.born)
	copy(c.allWords(), s.allWords())
	copy(c.allSlots(), s.allSlots())
	c.len, c.hashes = s.len, unsafe.SliceData(slices.Clone(s.allHashes()))
	if s.spilled != nil {
		c.spilled = new(slices.Clone(s.overflow()))
	}
	return c
}
