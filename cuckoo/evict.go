package cuckoo

import "github.com/aviary/aviary/internal/tags"

// searchBuckets bounds the full buckets whose entries one search considers.
const searchBuckets = 256

// putByEvicting stores an entry whose buckets are both full, by moving others
// along the shortest path to a vacant slot. It reads only tags until it has
// found the path, and changes nothing if there is none.
func (s *segment[K, V]) putByEvicting(hash uint64, e *slot[K, V]) bool {
	first := s.first(hash)
	second := s.other(first, tagOf(hash))

	// One move nearly always does, and needs no queue.
	for _, b := range [...]uint{first, second} {
		w := *s.word(b)
		for i := range uint(bucketSlots) {
			if to := s.other(b, w.At(i)); s.word(to).Vacant() != 0 {
				s.move(b, i, to)
				s.put(b, i, hash, e)
				return true
			}
		}
	}
	b, i, ok := s.search(first, second)
	if ok {
		s.put(b, i, hash, e)
	}
	return ok
}

// search vacates a slot in one of two full buckets, and returns it.
//
// The search is breadth first over a tree in which queue[n] has the children
// 2+8n to 9+8n, one for each slot, so no parents are stored. It keeps no set of
// visited buckets either, since a shortest path never visits one twice.
func (s *segment[K, V]) search(first, second uint) (b, i uint, ok bool) {
	const roots = 2
	queue := [searchBuckets]uint32{uint32(first), uint32(second)}
	for n := range uint(searchBuckets) {
		b := uint(queue[n])
		w := *s.word(b)
		for i := range uint(bucketSlots) {
			to := s.other(b, w.At(i))
			if s.word(to).Vacant() == 0 {
				if child := roots + n*bucketSlots + i; child < searchBuckets {
					queue[child] = uint32(to)
				}
				continue
			}
			// Move from the vacant end backwards.
			s.move(b, i, to)
			for n >= roots {
				to = b
				n, i = (n-roots)/bucketSlots, (n-roots)%bucketSlots
				b = uint(queue[n])
				s.move(b, i, to)
			}
			return b, i, true
		}
	}
	return 0, 0, false
}

// move moves the entry in slot i of bucket b to its other bucket, which has
// room. It leaves a copy behind for the caller to overwrite.
func (s *segment[K, V]) move(b, i, to uint) {
	from, j := s.word(b), s.word(to).Vacant().First()
	*s.word(to) |= tags.Word(from.At(i)) << (j * 8)
	*from = from.With(i, tags.Empty)
	*s.slot(to, j) = *s.slot(b, i)
	if s.hashes != nil {
		s.hashes[to*bucketSlots+j] = s.hashes[b*bucketSlots+i]
	}
}
