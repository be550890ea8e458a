package cuckoo

import (
	"github.com/aviary/aviary/internal/cursor"
	"github.com/aviary/aviary/internal/hashing"
)

// scanner returns a scan of d that starts at the first bucket of a made-up hash,
// and wraps around.
//
// Every deletion picks a new start. From a fixed one, the idiom of taking the
// first entry of a loop and deleting it would clear an ever longer stretch for
// the next loop to cross, and would empty some segments while the rest overfill.
func (d *directory[K, V]) scanner() cursor.Scan[K, V] {
	start := hashing.Mix(uint64(uint32(d.shuffles)), 0, hashing.Golden)

	// A position has the tables passed in its high half, and in its low half the
	// slots passed in the current one.
	return func(c *cursor.Cursor, yield func(K, V) bool) {
		for passed := c.Next >> 32; passed < uint64(len(d.tables)); passed++ {
			i := uintptr(start>>prefixShift+passed) & d.mask
			if s := d.tables[i].segment; uintptr(s.prefix) == i && !s.scan(s.first(start), c, yield) {
				return
			}
			c.Next = (passed + 1) << 32
		}
	}
}

// scan yields the entries in the buckets from start round to start, and then in
// the overflow area. It reports whether the loop goes on.
func (s *segment[K, V]) scan(start uint, c *cursor.Cursor, yield func(K, V) bool) bool {
	base, from := c.Next>>32<<32, uint(uint32(c.Next))
	for n := from / bucketSlots; n < s.buckets; n, from = n+1, (n+1)*bucketSlots {
		b := start + n
		if b >= s.buckets {
			b -= s.buckets
		}
		// The tags are read again after each entry, in case yield deleted one.
		w, bucket := s.word(b), s.bucket(b)
		for left := w.Occupied().From(from); left != 0; left = left.Rest() & w.Occupied() {
			c.Next = base + uint64(n*bucketSlots+left.First()+1)
			if e := &bucket[left.First()]; !yield(e.key, e.value) || c.Detached {
				return false
			}
		}
	}
	for i := int(from) - s.size(); i < len(s.overflow); i++ {
		c.Next = base + uint64(s.size()+i+1)
		if e := &s.overflow[i]; !yield(e.key, e.value) || c.Detached {
			return false
		}
	}
	return true
}
