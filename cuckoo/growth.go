package cuckoo

import (
	"unsafe"

	"github.com/aviary/aviary/internal/hashing"
	"github.com/aviary/aviary/internal/tags"
)

// runSlots is the number of slots that growth takes through each of its loops
// at a time. Short loops that spill no registers beat one that does everything.
const runSlots = 256

// A growth copies the entries of one segment to one or two new ones.
type growth[K comparable, V any] struct {
	hasher   *hashing.Hasher[K]
	old      *segment[K, V]
	parts    [2]table[K, V] // of equal size
	splitBit uint64         // the bit of a hash that picks parts[1], or 0

	// counts has the number of entries in bucket b of part p at 2b+p. Successive
	// entries mostly share a bucket, and would queue up to read its tags.
	counts []uint8

	hashes [runSlots]uint64 // of the current run
	left   [runSlots]uint8  // the slots of that run whose first buckets were full
}

// run gives every entry its first bucket if that has room, and only then places
// the few that are left. That keeps the most entries where a lookup tries first.
func (g *growth[K, V]) run() {
	old := g.old
	g.counts = make([]uint8, 2*g.parts[0].buckets)
	left := make([]uint32, 0, 2*runSlots)
	for base := uint(0); base < uint(old.size()); base += runSlots {
		slots := old.allSlots()[base:min(base+runSlots, uint(old.size()))]
		g.hashRun(base, slots)
		for _, i := range g.left[:g.copyRun(index{old.word(base / bucketSlots), 0}, slots)] {
			left = append(left, uint32(base)+uint32(i))
		}
	}
	for b := 0; b < len(g.counts); b += 2 {
		g.parts[0].segment.len += int(g.counts[b])
		if g.splitBit != 0 {
			g.parts[1].segment.len += int(g.counts[b+1])
		}
	}

	for _, i := range left {
		e := old.slot(0, uint(i))
		if old.hashes != nil {
			g.place(uint64(*old.tag(uint(i)))<<tagShift|uint64(old.hashes[i]), e)
		} else if g.hasher.Inline() {
			g.place(g.hasher.HashInline(e.key), e)
		} else {
			g.place(g.hasher.Hash(e.key), e)
		}
	}
	for i := range old.overflow {
		e := &old.overflow[i].slot
		g.place(g.hasher.Hash(e.key), e)
	}
}

// hashRun finds the hashes, or at least their low halves, of the run of slots
// that starts at base.
func (g *growth[K, V]) hashRun(base uint, slots []slot[K, V]) {
	hashes, hasher := g.hashes[:len(slots)], g.hasher
	switch {
	case hasher.Inline():
		for i := range slots {
			hashes[i] = hasher.HashInline(slots[i].key)
		}
	case g.old.hashes != nil:
		for i, low := range g.old.hashes[base:][:len(slots)] {
			hashes[i] = uint64(low)
		}
	default:
		for i := range slots {
			if *g.old.tag(base + uint(i)) != tags.Empty {
				hashes[i] = hasher.Hash(slots[i].key)
			}
		}
	}
}

// copyRun copies a run's entries to their first buckets, and returns how many it
// has left for later.
func (g *growth[K, V]) copyRun(from index, slots []slot[K, V]) (left uint) {
	counts := unsafe.Pointer(unsafe.SliceData(g.counts))
	for i := range uint(len(slots)) {
		tag := *from.tag(i)
		if tag == tags.Empty {
			continue
		}
		hash, to := g.hashes[i%runSlots], &g.parts[0]
		b := to.first(hash)
		count := (*uint8)(unsafe.Add(counts, 2*b))
		if g.splitBit != 0 {
			p := -(hash & g.splitBit) >> 63 // a coin toss, so it must not be a branch
			to, count = &g.parts[p], (*uint8)(unsafe.Add(unsafe.Pointer(count), p))
		}
		j := uint(*count)
		if j == bucketSlots {
			g.left[left%runSlots] = uint8(i)
			left++
			continue
		}
		*count++
		*to.tag(b*bucketSlots + j) = tag
		*to.slot(b, j) = slots[i]
		to.segment.setHash(b, j, hash)
	}
	return left
}

// place stores an entry wherever it can go, at worst in the overflow area.
func (g *growth[K, V]) place(hash uint64, e *slot[K, V]) {
	s := g.parts[-(hash&g.splitBit)>>63].segment
	if !s.putIfVacant(hash, e) && (s.crowded() || !s.putByEvicting(hash, e)) {
		s.putInOverflow(hash, e)
	}
}
