package engine

// The loads, in per cent, at which blocks grow.
const (
	// A large table is 80% full on average if its blocks shed from this load to three points
	// more. Each has its own limit, since all fill together and would otherwise shed at once.
	shedLoad = 88

	// Among a few blocks a new one is a larger step, so the limit rises by this over their
	// number. Evictions are cheap in so small a table.
	fewBlocksLoad = 32
	greatestLoad  = 96

	// A lone block is the largest step of all, and is nearly as full as a search can make it.
	loneLoad = 98

	// A Type with GrowsEarly has all its limits lower by this.
	earlyBy = 8
)

// shouldGrow reports whether block n is full enough to grow, even though a search might
// find room. It goes by the block's share of all the entries, which spares a count.
func (t *Table) shouldGrow(n uint32) bool {
	if t.len < int(t.reserved) || t.overflowed {
		return false
	}
	entries, limit := uint64(t.len), uint64(loneLoad)
	if p := t.parts; p != nil {
		entries = uint64(t.len-p.overflow.len) * uint64(p.shares[n].pieces*p.shares[n].width) / uint64(t.shards)
	}
	if blocks := uint32(t.blocks()); blocks > 1 {
		limit = uint64(min(greatestLoad, shedLoad+n*spread>>30+fewBlocksLoad/blocks))
	}
	if t.typ.GrowsEarly {
		limit -= earlyBy
	}
	return 100*entries >= limit*uint64(t.size)
}

// count returns the number of entries in the block with an index.
func (t *Table) count(x Index) (n uint) {
	if t.parts == nil {
		return uint(t.len)
	}
	for _, w := range x.allWords() {
		n += uint(w.Occupied().Count())
	}
	return n
}

// grow takes one step toward making room in a block. It reports false if the key that needs the
// room belongs in the overflow area instead.
func (t *Table) grow(b block) bool {
	overflowed := t.overflowed
	switch {
	case b.Sparse(t.count(b.Index)):
		return false
	case t.blocks() == 1:
		t.rebuild(t.typ.successor(t.blockSlots()), true)
	case t.cut(b.number):
		t.shed(b)
	default:
		return false
	}
	if t.overflowed && !overflowed && t.blocks() > 1 {
		t.readmit()
	}
	return true
}

// readmit returns to their blocks the entries that growth has spilled, growing further if it
// must. Even under a sound hash a small block is sometimes given more than it can hold, and one
// entry in the overflow area would slow every insertion and every miss from then on.
func (t *Table) readmit() {
	o := &t.parts.overflow
	for i := 0; t.overflowed; i = (i + 1) % len(o.links) {
		hash := o.links[i].hash
		if hash == 0 || hash == lost {
			continue
		}
		b := t.owner(hash)
		if to, ok := t.place(&b, hash); ok {
			slot := t.typ.at(o.slots, uint(i))
			t.unspill(slot)
			t.typ.move(t.typ.at(b.slots, to), slot)
			t.loops.Moved(overflowPosition(i), b.position(to))
		} else if !t.grow(b) {
			return
		}
	}
}

// worthKeeping reports whether t's blocks should keep hashes, now that it has grown.
func (t *Table) worthKeeping() bool {
	return t.typ.Hash == nil || t.typ.SlowToRehash(&t.Hash) && t.blocks()*t.blockSlots() > forgetfulSlots
}

// shed gives a piece of a full block's share to the open block.
func (t *Table) shed(b block) {
	s := getScratch(b.Size())
	defer s.release()
	if t.keeps = t.worthKeeping(); t.keeps && b.hashes == nil {
		t.keepHashes(uint(b.number), t.hashBlock(b, make([]uint32, b.Size())))
		b = t.parts.blocks[b.number]
	}
	hashes := t.hashBlock(b, s.hashes[:b.size]) // before any change, since it may panic
	to, start := t.givePiece(b.number)

	m := mover{t, s, b, hashes, false}
	m.shed(&to, start, t.parts.shares[b.number].width)
	t.changes++
}
