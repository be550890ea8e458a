package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
)

// Reserve makes room for n more entries.
func (t *Table) Reserve(n int) {
	if n += t.len; n <= int(t.reserved) {
		return
	}
	t.BeginWrite()
	n = max(n, int(t.reserved)+int(t.reserved)/4) // so that many small calls take linear time
	if !t.holds(n) {
		t.rebuild(t.typ.shapeFor(n), false)
	}
	t.reserve(n)
	t.EndWrite()
}

// StandIn returns the Table that an empty t should fill with n entries that it may have to drop:
// t itself if that has the capacity, or else a new one, or nil if t could not take that one's place.
func (t *Table) StandIn(n int) *Table {
	switch {
	case n <= int(t.reserved):
		return t
	case t.loops.Running():
		return nil
	}
	return t.Like(n)
}

// Relocated must follow a copy of the whole of a stand-in to t.
func (t *Table) Relocated() {
	if t.parts == nil {
		t.views = &t.lone
	}
}

// holds reports whether every block has room for its share of n entries.
func (t *Table) holds(n int) bool {
	if t.blocks() == 1 {
		return SlotsFor(n, false) <= t.blockSlots()
	}
	widest := uint32(0)
	for _, s := range t.parts.shares {
		widest = max(widest, s.pieces*s.width)
	}
	return SlotsFor(int(uint64(n)*uint64(widest)/uint64(t.shards)), true) <= t.blockSlots()
}

// Shrink moves the entries to new blocks with just enough room for them.
func (t *Table) Shrink() {
	if t == nil {
		return
	}
	t.BeginWrite()
	t.rebuild(t.typ.shapeFor(t.len), false)
	t.reserve(t.len)
	t.EndWrite()
}

// rebuild moves every entry to new blocks. They keep hashes only if the table is growing,
// since those of a capacity are not expected to.
func (t *Table) rebuild(next shape, growing bool) {
	size := t.blockSlots()
	s := getScratch(size)
	defer s.release()

	// The tags of the smallest tables are about to be overwritten.
	s.lone, s.loneTags = [1]block{t.block(0)}, t.loneTags
	if size <= 2*bucketSlots {
		s.lone[0].words = &s.loneTags[0]
	}
	old, spilled := s.lone[:], overflow{}
	if t.parts != nil {
		if spilled = t.parts.overflow; t.blocks() > 1 {
			old = t.parts.blocks
		}
	}
	var hashed [][]uint32
	if t.Hash.Method() == hashing.ByUser { // it may panic, so nothing can move until it is done
		for _, b := range old {
			hashed = append(hashed, t.hashBlock(b, make([]uint32, size)))
		}
	}

	if t.loops.Running() {
		t.loops.Retired(t.positions)
	}
	t.allocate(next)
	t.changes++
	if growing && !t.keeps && t.worthKeeping() {
		t.keepAllHashes()
	}

	for n, b := range old {
		m := mover{t, s, b, nil, true}
		if hashed != nil {
			m.hashes = hashed[n]
		} else {
			m.hashes = t.hashBlock(b, s.hashes[:size])
		}
		m.distribute()
	}
	for i, l := range spilled.links {
		if l.hash != 0 {
			t.adopt(l.hash, t.typ.at(spilled.slots, uint(i)), overflowPosition(i).Retired())
		}
	}
}

// adopt moves an entry from outside the blocks to its own, or at worst to the overflow area.
func (t *Table) adopt(hash uint64, slot unsafe.Pointer, from loops.Position) {
	var room unsafe.Pointer
	var to loops.Position
	if b := t.owner(hash); hash == lost {
		room, to = t.spill(hash)
	} else if i, ok := t.place(&b, hash); ok {
		room, to = t.typ.at(b.slots, i), b.position(i)
	} else {
		room, to = t.spill(hash)
	}
	t.typ.move(room, slot)
	if t.loops.Running() {
		t.loops.Moved(from, to)
	}
}
