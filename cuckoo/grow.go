package cuckoo

import (
	"math"
	"math/bits"

	"github.com/aviary/aviary/internal/tags"
)

const (
	maxLoad  = 0.95
	growth   = 1.33
	segSlots = 1 << 15
	preLoad  = 0.95
)

func (s *segment[K, V]) crowded() bool { return float64(s.len) >= maxLoad*float64(s.size()) }
func (s *segment[K, V]) sparse() bool  { return s.len < s.size()/4 || s.len <= len(s.overflow) }

func maxSlots[K comparable, V any]() int {
	return max(1<<13, min(segSlots, int(1<<20/slotBytes[K, V]())))
}

// slotsFor returns the slots that a segment of a given depth needs for its
// share of n entries.
func slotsFor(n int, depth uint32) int {
	if depth == 0 {
		if n <= 2*bucketSlots {
			return 2 * bucketSlots
		}
		return int(float64(n)/preLoad) + 12
	}
	share := math.Ldexp(float64(n), -int(depth))
	return int((share+6*math.Sqrt(share))/0.98) + 12
}

func depthFor[K comparable, V any](n int) uint32 {
	return uint32(bits.Len(uint(max(n-1, 0) / maxSlots[K, V]())))
}

func (d *directory[K, V]) allocate(n int) {
	depth := depthFor[K, V](n)
	d.tables, d.reserved = make([]table[K, V], 1<<depth), n
	for prefix := range uint32(len(d.tables)) {
		s := &segment[K, V]{prefix: prefix, depth: depth}
		s.allocate(slotsFor(n, depth), false)
		d.install(s)
	}
}

func (d *directory[K, V]) grow(s *segment[K, V]) {
	size, depth := int(float64(s.size())*growth), s.depth
	if s.size() < 256 {
		size = 2 * s.size()
	}
	if size > maxSlots[K, V]() && 2<<depth <= d.len/16 {
		size, depth = size/2, depth+1
	}
	d.rebuild(s, depth, size, !d.hasher.Inline() && depth < 16)
}

func (d *directory[K, V]) reserve(n int) {
	if d.len+n <= d.reserved {
		return
	}
	n = max(d.len+n, d.reserved+d.reserved/4)
	d.loops.BeforeMove()
	d.version++
	for s := range d.segments {
		depth := max(s.depth, depthFor[K, V](n))
		if s.size() < slotsFor(n, s.depth) {
			d.rebuild(s, depth, slotsFor(n, depth), false)
		}
	}
	d.reserved = n
}

func (d *directory[K, V]) shrink() {
	c := &directory[K, V]{hasher: d.hasher}
	c.allocate(d.len)
	for s := range d.segments {
		for b, w := range s.allWords() {
			for full := w.Occupied(); full != 0; full = full.Rest() {
				e := s.slot(uint(b), full.First())
				c.add(d.hasher.Hash(e.key), e.key, e.value)
			}
		}
		for _, e := range s.overflow {
			c.add(d.hasher.Hash(e.key), e.key, e.value)
		}
	}
	d.loops.BeforeMove()
	d.tables, d.overflowed, d.reserved = c.tables, c.overflowed, c.reserved
	d.version++
}

func (d *directory[K, V]) rebuild(old *segment[K, V], depth uint32, size int, keepHashes bool) {
	parts := make([]*segment[K, V], 1<<(depth-old.depth))
	for i := range parts {
		parts[i] = &segment[K, V]{prefix: old.prefix | uint32(i)<<old.depth, depth: depth}
		parts[i].allocate(size, keepHashes)
	}
	shift, mask := (bucketBits+old.depth)&63, uint64(len(parts)-1)
	hashes := old.hashes
	if depth > 16 {
		hashes = nil
	}
	for b, w := range old.allWords() {
		for full := w.Occupied(); full != 0; full = full.Rest() {
			i := full.First()
			e := old.slot(uint(b), i)
			var hash uint64
			if d.hasher.Inline() {
				hash = d.hasher.HashInline(e.key)
			} else if hashes != nil {
				hash = uint64(w.At(i))<<tagShift | uint64(hashes[uint(b)*bucketSlots+i])
			} else {
				hash = d.hasher.Hash(e.key)
			}
			s := parts[hash>>shift&mask]
			to := s.first(hash)
			word := s.word(to)
			if vacant := word.Vacant(); vacant != 0 {
				j := vacant.First()
				*word |= tags.Word(tagOf(hash)) << (j * 8)
				*s.slot(to, j) = *e
				if s.hashes != nil {
					s.hashes[to*bucketSlots+j] = uint32(hash)
				}
				s.len++
			} else {
				s.place(hash, e)
			}
		}
	}
	for i := range old.overflow {
		e := &old.overflow[i]
		hash := d.hasher.Hash(e.key)
		parts[hash>>shift&mask].place(hash, &e.slot)
	}
	d.overflowed -= len(old.overflow)
	for _, s := range parts {
		d.install(s)
	}
}
