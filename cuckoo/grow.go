package cuckoo

import "math/bits"

const (
	// maxSlots is the size past which a segment splits. It bounds the pause and
	// the extra memory of growth. A smaller bound would lengthen the directory
	// and make the segments' shares of a reserved capacity less even.
	maxSlots = 1 << 15

	// keptDepth is the number of prefix bits in the half of a hash that a
	// segment keeps.
	keptDepth = 32 - prefixShift
)

// crowded reports whether s is 63/64 full, which is about where searches begin
// to fail. The last evictions are slow, but they save memory more cheaply than
// smaller steps of growth would, since those make more garbage.
func (s *segment[K, V]) crowded() bool { return s.len >= s.size()-s.size()/64 }

// sparse reports whether s is so empty that a key which does not fit must be
// colliding with others, which growth would not cure. Refusing to grow then is
// what keeps memory linear under any hash.
func (s *segment[K, V]) sparse() bool { return s.len < s.size()/4 }

// nextSize returns the size that follows n slots. Small segments double. Then
// the sizes are the powers of two and the points midway between them, which fill
// the allocator's size classes and keep the mean load above 80%.
func nextSize(n int) int {
	if n < 512 {
		return 2 * n
	}
	step := 1 << (bits.Len(uint(n)) - 2)
	return (n + n/4 + step - 1) &^ (step - 1)
}

// grow replaces old with a larger segment, or with two. Nothing changes until
// the replacements are complete, since hashing a key may panic.
func (d *directory[K, V]) grow(old *segment[K, V]) {
	size, depth := nextSize(old.size()), old.depth
	// Keys chosen to share a prefix must not make the directory outgrow the Map.
	if size > maxSlots && 2<<depth <= d.len/16 {
		size, depth = size/2, depth+1
	}
	g := growth[K, V]{hasher: &d.hasher, old: old}
	parts := g.parts[:1+depth-old.depth]
	for i := range parts {
		parts[i] = newSegment[K, V](old.prefix|uint32(i)<<old.depth, depth, size, depth < keptDepth).table
	}
	if len(parts) == 2 {
		g.splitBit = 1 << (prefixShift + old.depth)
	}
	g.run()

	d.overflowed -= len(old.overflow)
	d.shuffles++
	for _, t := range parts {
		d.install(t.segment)
	}
	for _, t := range parts {
		if s := t.segment; len(s.overflow) > 0 && s.crowded() { // the split was lopsided
			d.grow(s)
		}
	}
}
