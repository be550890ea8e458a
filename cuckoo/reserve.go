package cuckoo

import (
	"math/bits"

	"github.com/aviary/aviary/internal/cursor"
)

// slotsFor returns the size of a segment that must hold its share of n entries,
// whichever they are, without growing.
//
// It is 93% full at capacity, where evictions are still cheap. A share is at
// least 2^14 entries, so its standard deviation is under 0.8%, and it would have
// to be seven of those too large to exhaust the search. The spare bucket and a
// half does the same for a lone small segment, where chance counts for more.
func slotsFor(n int, depth uint32) int {
	if n <= 2*bucketSlots {
		return 2 * bucketSlots // every key may use every slot
	}
	return int(int64(n>>depth)*100/93) + 12
}

// allocate gives a directory with no entries the segments for n.
func (d *directory[K, V]) allocate(n int) {
	depth := uint32(bits.Len(uint(max(n-1, 0) / maxSlots)))
	d.tables, d.reserved = make([]table[K, V], 1<<depth), n
	for prefix := range uint32(len(d.tables)) {
		// These are not expected to grow, so they keep no hashes.
		d.install(newSegment[K, V](prefix, depth, slotsFor(n, depth), false))
	}
}

// reserve makes room for n entries in all.
func (d *directory[K, V]) reserve(n int) {
	if n <= d.reserved {
		return
	}
	n = max(n, d.reserved+d.reserved/4) // so that many small calls take linear time
	for s := range d.segments {
		if s.size() < slotsFor(n, s.depth) {
			d.resize(n)
			break
		}
	}
	d.reserved = n
}

// resize moves the entries to new segments with room for n. Nothing changes
// until those are complete, since hashing a key may panic.
func (d *directory[K, V]) resize(n int) {
	c := &directory[K, V]{hasher: d.hasher}
	c.allocate(n)
	d.scanner()(new(cursor.Cursor), func(key K, value V) bool {
		c.add(d.hasher.Hash(key), key, value)
		return true
	})
	d.loops.BeforeMove()
	d.tables, d.mask, d.overflowed, d.reserved = c.tables, c.mask, c.overflowed, n
	d.shuffles++
}
