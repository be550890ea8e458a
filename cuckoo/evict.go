package cuckoo

// searchBuckets bounds the full buckets whose entries one search considers.
// That is every path of two moves and some of three, which fills a segment past
// 98.5% before the first failure.
const searchBuckets = 256

// putByEvicting stores an entry whose buckets are both full, by moving others
// along the shortest path to a vacant slot. It reads only tags until it has
// found the path, and changes nothing if there is none.
func (s *segment[K, V]) putByEvicting(hash uint64, e *slot[K, V]) bool {
	// One move out of the first bucket nearly always does, and needs no queue.
	b := s.first(hash)
	for i, w := uint(0), *s.word(b); i < bucketSlots; i, w = i+1, w>>8 {
		if to := s.other(b, w.At(0)); s.word(to).Vacant() != 0 {
			s.copyOut(b, i, to)
			s.put(b, i, hash, e)
			return true
		}
	}
	b, i, ok := s.search(s.other(b, tagOf(hash)), b)
	if ok {
		s.put(b, i, hash, e)
	}
	return ok
}

// search makes room in one of two full buckets, and returns the slot that may
// now be overwritten.
//
// The search is breadth first over a tree in which queue[n] has the children
// 2+8n to 9+8n, one for each slot, so it stores no parents. It keeps no set of
// visited buckets either, since a shortest path never visits one twice.
func (s *segment[K, V]) search(b0, b1 uint) (b, i uint, ok bool) {
	const roots = 2
	queue := [searchBuckets]uint32{uint32(b0), uint32(b1)}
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
			// Move from the vacant end backwards, so that no entry is in hand.
			for s.copyOut(b, i, to); n >= roots; s.copyOut(b, i, to) {
				*s.word(b) = s.word(b).With(i, 0)
				n, i, to = (n-roots)/bucketSlots, (n-roots)%bucketSlots, b
				b = uint(queue[n])
			}
			return b, i, true
		}
	}
	return 0, 0, false
}

// copyOut copies slot i of bucket b to that entry's other bucket, which has room.
func (s *segment[K, V]) copyOut(b, i, to uint) {
	w := s.word(to)
	vacant := w.Vacant()
	*w = w.Fill(vacant, s.word(b).At(i))
	*s.slot(to, vacant.First()) = *s.slot(b, i)
	if s.hashes != nil {
		s.hashes[to*bucketSlots+vacant.First()] = s.hashes[b*bucketSlots+i]
	}
}
