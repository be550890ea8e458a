package engine

import "github.com/aviary/aviary/internal/base/tags"

// runSlots is the number of slots that growth takes through each of its loops
// at a time. Short loops that spill no registers beat one that does everything.
const runSlots = 256

// A Run is some adjacent buckets of a segment.
type Run[K comparable, V any] struct {
	Slots []Slot[K, V]
	index Index
}

// Occupied reports whether Slots[i] holds an entry.
func (r Run[K, V]) Occupied(i int) bool { return *r.index.tag(uint(i)) != tags.Empty }

// run returns the slots of s from base on, as many as hashes has room for, and the
// low halves of their hashes, for which it may use that room.
func (s *segment[K, V]) run(keys Keys[K, V], base uint, hashes []uint32) (Run[K, V], []uint32) {
	n := min(uint(len(hashes)), s.Size()-base)
	r := Run[K, V]{s.allSlots()[base:][:n], Index{s.Word(base / bucketSlots), n / bucketSlots}}
	if s.keepsHashes() {
		return r, s.allHashes()[base:][:n]
	}
	keys.Rehash(r, hashes[:n])
	return r, hashes[:n]
}

// hashed returns a function that gives the hash of the entry in s that has a
// number. The function calls none of the client's code, and so cannot panic.
func (s *segment[K, V]) hashed(keys Keys[K, V]) func(i uint) uint64 {
	_, hashes := s.run(keys, 0, make([]uint32, s.Size()))
	return func(i uint) uint64 {
		if i >= s.Size() {
			return s.overflow()[i-s.Size()].hash
		}
		return hashOf(*s.tag(i), hashes[i])
	}
}

// entries yields the entries of s and their numbers.
func (s *segment[K, V]) entries(yield func(uint, *Slot[K, V]) bool) {
	for i := range s.Size() + uint(len(s.overflow())) {
		if e := s.at(i); e != nil && !yield(i, e) {
			return
		}
	}
}
