package cuckoo

import (
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/tags"
)

// A segment is a complete cuckoo table for the keys whose hashes have its
// prefix, which is depth bits long.
type segment[K comparable, V any] struct {
	table[K, V]
	len           int // entries in the buckets
	prefix, depth uint32

	// hashes, if not nil, has the low half of each slot's hash, so that growth
	// need not read and hash the keys again. Keys of one word never have it.
	hashes []uint32

	// overflow has the entries for which there was no path to a vacant slot,
	// in a segment too empty for growth to help. Only a broken hash leads there.
	overflow []entry[K, V]
}

// An entry is a key and value that are in no bucket.
type entry[K comparable, V any] struct {
	slot[K, V]
	hash uint32 // the low half, which spares most comparisons of keys
}

// newSegment returns an empty segment of at least n slots.
func newSegment[K comparable, V any](prefix, depth uint32, n int, keepHashes bool) *segment[K, V] {
	buckets := 2 * ((n + 2*bucketSlots - 1) / (2 * bucketSlots))
	var s *segment[K, V]
	if buckets == 2 {
		// Allocations are most of the cost of a small Map, so it makes these in one.
		small := new(struct {
			segment[K, V]
			tags    [2]tags.Word
			entries [2]bucket[K, V]
		})
		s = &small.segment
		s.words, s.slots = &small.tags[0], &small.entries[0][0]
	} else {
		s = new(segment[K, V])
		s.words, s.slots = &make([]tags.Word, buckets)[0], &make([]slot[K, V], buckets*bucketSlots)[0]
	}
	s.buckets, s.segment, s.prefix, s.depth = uint(buckets), s, prefix, depth
	if keepHashes && unsafe.Sizeof(s.slots.key) > 8 {
		s.hashes = make([]uint32, s.size())
	}
	return s
}

// setHash records the hash of slot i of bucket b, if s keeps hashes. The test of
// the size lets the compiler drop all of it for small keys.
func (s *segment[K, V]) setHash(b, i uint, hash uint64) {
	if unsafe.Sizeof(s.slots.key) > 8 && s.hashes != nil {
		s.hashes[b*bucketSlots+i] = uint32(hash)
	}
}

// put stores an entry in slot i of bucket b, over whatever is there.
func (s *segment[K, V]) put(b, i uint, hash uint64, e *slot[K, V]) {
	*s.word(b) = s.word(b).With(i, tags.Tag(tagOf(hash)))
	*s.slot(b, i) = *e
	s.setHash(b, i, hash)
	s.len++
}

// putIfVacant stores an entry if either of its buckets has room.
func (s *segment[K, V]) putIfVacant(hash uint64, e *slot[K, V]) bool {
	b := s.first(hash)
	vacant := s.word(b).Vacant()
	if vacant == 0 {
		b = s.other(b, tagOf(hash))
		if vacant = s.word(b).Vacant(); vacant == 0 {
			return false
		}
	}
	s.put(b, vacant.First(), hash, e)
	return true
}

func (s *segment[K, V]) putInOverflow(hash uint64, e *slot[K, V]) {
	s.overflow = append(s.overflow, entry[K, V]{*e, uint32(hash)})
}

// overflowIndex returns the place of key in the overflow area, or -1.
func (s *segment[K, V]) overflowIndex(hash uint64, key K) int {
	for i := range s.overflow {
		if e := &s.overflow[i]; e.hash == uint32(hash) && e.key == key {
			return i
		}
	}
	return -1
}

func (s *segment[K, V]) clear() {
	clear(s.allWords())
	clear(s.allSlots())
	clear(s.hashes)
	clear(s.overflow)
	s.overflow, s.len = s.overflow[:0], 0
}

func (s *segment[K, V]) clone() *segment[K, V] {
	c := *s
	c.words, c.slots, c.segment = &slices.Clone(s.allWords())[0], &slices.Clone(s.allSlots())[0], &c
	c.hashes, c.overflow = slices.Clone(s.hashes), slices.Clone(s.overflow)
	return &c
}
