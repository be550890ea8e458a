package cuckoo

import (
	"unsafe"

	"github.com/aviary/aviary/internal/tags"
)

// searchBuckets bounds the full buckets whose entries one search considers.
// That is every path of two moves and some of three, which fills a segment past
// 98.5% before the first failure.
const searchBuckets = 256

// putByEvicting stores an entry whose buckets are both full, by moving others
// along the shortest path to a vacant slot. It reads only tags until it has
// found the path, and changes nothing if there is none.
func (s *segment[K, V]) putByEvicting(hash uint64, e *slot[K, V]) bool {
	// One move nearly always does, and needs no queue. It is spelled out because
	// a quarter of the insertions into a growing Map come here.
	x, tag := s.index, tagOf(hash)
	first := x.first(hash)
	second := x.other(first, tag)
	for b := first; ; b = second {
		for i := b * bucketSlots; i < (b+1)*bucketSlots; i++ {
			evicted := x.tag(i)
			to := x.other(b, tags.Repeat(*evicted))
			if vacant := x.word(to).Vacant(); vacant != 0 {
				j := to*bucketSlots + vacant.First()
				*x.tag(j), *evicted = *evicted, tags.Tag(tag)
				*s.slot(0, j) = *s.slot(0, i)
				*s.slot(0, i) = *e
				if unsafe.Sizeof(e.key) > 8 && s.hashes != nil {
					s.hashes[j], s.hashes[i] = s.hashes[i], uint32(hash)
				}
				s.len++
				return true
			}
		}
		if b == second {
			break
		}
	}
	b, i, ok := s.search(first, second)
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
			to := s.other(b, tags.Repeat(w.At(i)))
			if s.word(to).Vacant() == 0 {
				if child := roots + n*bucketSlots + i; child < searchBuckets {
					queue[child] = uint32(to)
				}
				continue
			}
			// Move from the vacant end backwards, so that no entry is in hand.
			for s.copyOut(b, i, to); n >= roots; s.copyOut(b, i, to) {
				*s.word(b) = s.word(b).With(i, tags.Empty)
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
	if unsafe.Sizeof(s.slots.key) > 8 && s.hashes != nil {
		s.hashes[to*bucketSlots+vacant.First()] = s.hashes[b*bucketSlots+i]
	}
}
