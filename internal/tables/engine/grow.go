package engine

import "unsafe"

// forgetfulSlots is the size up to which a segment keeps no hashes. It is in the
// cache, so hashing again costs little, and with them it could be larger than a
// built-in map.
const forgetfulSlots = 2048

// grow replaces old with a larger segment, or with two. Nothing changes until
// the replacements are complete, since keys may panic.
func (t *Table[K, V]) grow(keys Keys[K, V], old *segment[K, V]) {
	size, depth := Successor(old.Size(), old.depth, t.len)
	var c copier[K, V]
	parts := c.parts[:1+depth-old.depth]
	for i := range parts {
		s := newSegment[K, V](old.prefix|uint16(i)<<old.depth, depth, fitted[K, V](size), t.changes+1)
		if unsafe.Sizeof(s.slots.Key) > 8 && size > forgetfulSlots && keys.SlowToRehash() {
			s.hashes = &make([]uint32, s.Size())[0]
		}
		parts[i] = s.view
	}
	if len(parts) == 2 {
		c.splitBit = 1 << (PrefixShift + old.depth)
	}
	c.copy(keys, old)

	overflowed := len(old.overflow())
	if t.Loops.Running() {
		t.retire(keys, []*segment[K, V]{old}, c.viewOf)
	}
	t.overflowed -= int32(overflowed)
	t.changes++
	for _, v := range parts {
		t.install(v.segment)
	}
	for _, v := range parts {
		if s := v.segment; len(s.overflow()) > 0 && s.Crowded(s.len) { // the split was lopsided
			t.grow(keys, s)
		}
	}
}
