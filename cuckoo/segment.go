package cuckoo

import (
	"slices"

	"github.com/aviary/aviary/internal/tags"
)

// A segment is a complete cuckoo table for the keys whose segment field ends in
// the depth bits of prefix.
type segment[K comparable, V any] struct {
	table[K, V]
	len           int // entries in the buckets
	prefix, depth uint32

	// hashes, if not nil, has the low half of each slot's hash, so that regrowth
	// need not read and hash the keys again.
	hashes []uint32

	// overflow has the entries for which no path to a vacant slot was found in
	// a segment too empty to be worth growing. Only a broken hash leads there.
	overflow []entry[K, V]
}

// An entry is a key and value that are in no bucket.
type entry[K comparable, V any] struct {
	slot[K, V]
	hash uint64
}

// allocate gives s empty arrays of at least n slots, and as many more as the
// allocator's size class holds anyway.
func (s *segment[K, V]) allocate(n int, keepHashes bool) {
	const pair = 2 * bucketSlots
	slots := slices.Grow([]slot[K, V](nil), max(n+pair-1, pair)/pair*pair)
	n = cap(slots) / pair * pair
	s.table = table[K, V]{&make([]tags.Word, n/bucketSlots)[0], &slots[:1][0], uint(n / bucketSlots), s}
	if keepHashes {
		s.hashes = make([]uint32, n)
	}
}

func (s *segment[K, V]) size() int { return int(s.buckets * bucketSlots) }

// put stores an entry in slot i of bucket b, which is vacant.
func (s *segment[K, V]) put(b, i uint, hash uint64, e *slot[K, V]) {
	*s.word(b) |= tags.Word(tagOf(hash)) << (i * 8)
	*s.slot(b, i) = *e
	if s.hashes != nil {
		s.hashes[b*bucketSlots+i] = uint32(hash)
	}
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

// place stores an entry wherever it can go, at worst in the overflow area.
func (s *segment[K, V]) place(hash uint64, e *slot[K, V]) {
	if !s.putIfVacant(hash, e) && !s.putByEvicting(hash, e) {
		s.overflow = append(s.overflow, entry[K, V]{*e, hash})
	}
}

func (s *segment[K, V]) overflowIndex(hash uint64, key K) int {
	for i := range s.overflow {
		if e := &s.overflow[i]; uint32(e.hash) == uint32(hash) && e.key == key {
			return i
		}
	}
	return -1
}

func (s *segment[K, V]) findOverflow(hash uint64, key K) *slot[K, V] {
	if i := s.overflowIndex(hash, key); i >= 0 {
		return &s.overflow[i].slot
	}
	return nil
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
