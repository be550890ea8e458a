package engine

import (
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// A scan goes in rounds, each of which takes one row of slots from every block, and then takes
// the overflow area. Successive rows of a block are far apart, each block starts at a different
// one, and every removal picks a new start.
//
// So the first entries of a loop are a fair sample of the table. If they were not,
// a cache that evicts them would empty some blocks while the rest overfill, and
// each loop would have a longer vacant stretch to cross than the last.
//
// Even a fair sample of whole buckets leaves the vacancies out of the search's
// reach, and so a cache that evicts a tenth at a time could grow at 92% load. A table
// that is within its capacity has promised not to. Its scan makes two passes, each with all
// the rounds, of which the first takes just two slots of every bucket.

const (
	rowSlots = 64 // a row's slots are scanned as the bits of a word

	// One slot of each bucket is too few for a large eviction, and four too many for a small.
	firstPass = 0x0303030303030303

	// lookAhead is how many steps before its turn a row is prefetched.
	lookAhead = 2
)

// An order is a loop's way through the storage that its table had when it began.
type order struct {
	start   uint64 // random bits, and in the lowest whether there are two passes
	blocks  uint
	spilled uint64 // the slots in the overflow area
	rowBits uint   // the width of a row's number
}

// A step is a place in an order: a round, and how many blocks that has taken.
type step struct{ round, nth uint }

// orderOf returns the order of a loop that is still scanning t's blocks.
func (t *Table) orderOf(c *loops.Cursor) order {
	return order{c.Start, uint(c.Extent >> 36), c.Extent % (1 << 36), uint(bits.Len32((t.size - 1) / rowSlots))}
}

func (o *order) rounds() uint { return uint(1+o.start&1) << o.rowBits }
func (o *order) turn() uint   { return uint(o.start >> 1 % rowSlots) } // the first slot of each row

func (o *order) firstBlock() uint { return uint(o.start >> 32 * uint64(o.blocks) >> 32) }

// firstRow returns the row at which a block starts, before it is reduced.
func (o *order) firstRow(block uint) uint {
	return uint((uint32(o.start) + uint32(block)*spread) >> (32 - o.rowBits))
}

// stride returns the distance from one row to the next, which is odd and about their number over
// the golden ratio. The order of reversed bits would be as even, but half of all loops would then
// begin with the same half of the rows, and after seven such evictions the others are full.
func (o *order) stride() uint { return uint(uint32(spread)>>(32-o.rowBits)) | 1 }

// roundOf returns the round, in the first pass, of the row at a distance from the first.
func (o *order) roundOf(distance uint) uint {
	inverse := o.stride()
	for range 3 { // Newton's method, from 3 correct bits to 24
		inverse *= 2 - o.stride()*inverse
	}
	return distance * inverse & (1<<o.rowBits - 1)
}

func (o *order) next(s step) step {
	if s.nth++; s.nth == o.blocks {
		return step{round: s.round + 1}
	}
	return s
}

func (s step) rank() uint64 { return uint64(s.round)<<32 | uint64(s.nth) }

// row returns the block of a step, and the first slot of its row, which may be past the last.
func (o *order) row(s step) (block, first uint) {
	block = o.firstBlock() + s.nth
	block = min(block, block-o.blocks) // wraps around, as the difference does when it is negative
	return block, (o.firstRow(block) + s.round*o.stride()) & (1<<o.rowBits - 1) * rowSlots
}

// wanted returns the slots of a row that a round takes, counting from the turn.
func (o *order) wanted(round uint) uint64 {
	switch {
	case o.start&1 == 0:
		return 1<<64 - 1
	case round>>o.rowBits == 0:
		return firstPass
	}
	return ^uint64(firstPass)
}

// position returns what package loops calls slot i.
func (b *block) position(i uint) loops.Position {
	return loops.Position{Area: uint64(b.number), Index: uint64(i)}
}

// Passed implements [loops.Order].
func (t *Table) Passed(c *loops.Cursor, p loops.Position) bool {
	o := t.orderOf(c)
	switch {
	case p.Area == overflowArea:
		return p.Index >= o.spilled || c.Beyond(step{round: o.rounds()}.rank(), p.Index)
	case p.Area >= uint64(o.blocks):
		return true
	}
	block, i := uint(p.Area), uint(p.Index)
	s := step{o.roundOf(i/rowSlots - o.firstRow(block)), (block + o.blocks - o.firstBlock()) % o.blocks}
	turned := (i - o.turn()) % rowSlots
	if o.wanted(s.round)>>turned&1 == 0 {
		s.round += 1 << o.rowBits
	}
	return c.Beyond(s.rank(), uint64(turned))
}

// All yields the slot of every entry, by the rules of aviary.Dictionary. A nil t is empty.
func (t *Table) All(yield func(slot unsafe.Pointer) bool) {
	if t.Len() == 0 {
		return
	}
	l := t.loops.Begin(t)
	defer t.loops.End(l)
	t.scan(l, yield)
}

// scan runs a loop that has just begun.
func (t *Table) scan(l *loops.Loop, yield func(slot unsafe.Pointer) bool) {
	if l.Start = loops.Start(t.changes) &^ 1; t.len <= int(t.reserved) && t.size > rowSlots {
		l.Start |= 1
	}
	if l.Extent = uint64(t.blocks()) << 36; t.parts != nil {
		l.Extent |= uint64(len(t.parts.overflow.links))
	}

	o := t.orderOf(&l.Cursor)
	for s := (step{}); s.round < o.rounds() && l.Scanning(); s = o.next(s) {
		if t.reach != near && s != (step{}) { // many loops want only the first entry
			coming := s
			for range lookAhead {
				coming = o.next(coming)
			}
			t.prefetchRow(o.row(coming))
		}
		l.Next = s.rank()
		if block, first := o.row(s); first < t.blockSlots() && !t.scanRow(l, block, first, o.turn(), o.wanted(s.round), yield) {
			return
		}
	}
	for i := uint64(0); i < o.spilled && l.Scanning(); i++ {
		l.Next, l.Within = step{round: o.rounds()}.rank(), i+1
		p := loops.Position{Area: overflowArea, Index: i}
		if slot := t.slotAt(p); slot != nil && !l.Skips(p) && !yield(slot) {
			return
		}
	}
	for p := range l.Owed {
		if slot := t.slotAt(p); slot != nil && !yield(slot) {
			return
		}
	}
}

// scanRow yields the wanted slots of a row, and reports whether the loop should go on.
func (t *Table) scanRow(l *loops.Loop, block, first, turn uint, wanted uint64, yield func(unsafe.Pointer) bool) bool {
	b := t.block(block)
	row, size := t.typ.at(b.slots, first), t.typ.size
	for l.Scanning() {
		// The tags are read again only after a change.
		changes, left := t.changes, bits.RotateLeft64(b.occupied(first), -int(turn))&wanted
		for ; t.changes == changes; left &= left - 1 {
			if left == 0 {
				return true
			}
			turned := uint(bits.TrailingZeros64(left))
			l.Within = uint64(turned) + 1
			if i := (turned + turn) % rowSlots; !l.Skips(b.position(first+i)) && !yield(unsafe.Add(row, uintptr(i)*size)) {
				return false
			}
		}
		wanted &= ^uint64(0) << l.Within
	}
	return true
}

// prefetchRow prefetches the tags and the slots of a row, or the start of each slot if
// they are large.
func (t *Table) prefetchRow(block, first uint) {
	if b := &t.parts.blocks[block]; first < b.size {
		cpu.PrefetchEvery(unsafe.Pointer(b.tag(first)), 0, 1)
		stride := max(t.typ.size, cpu.LineBytes)
		cpu.PrefetchEvery(t.typ.at(b.slots, first), stride, (rowSlots*t.typ.size+stride-1)/stride)
	}
}

// occupied returns a bit for each entry in the row that begins at a slot.
func (x Index) occupied(first uint) (row uint64) {
	if first+rowSlots <= x.size { // the same, but unrolled
		w := (*[rowSlots / bucketSlots]tags.Word)(unsafe.Pointer(x.Word(first / bucketSlots)))
		return ^(w[0].Vacant().Bits() | w[1].Vacant().Bits()<<8 | w[2].Vacant().Bits()<<16 | w[3].Vacant().Bits()<<24 |
			w[4].Vacant().Bits()<<32 | w[5].Vacant().Bits()<<40 | w[6].Vacant().Bits()<<48 | w[7].Vacant().Bits()<<56)
	}
	for b := min((first+rowSlots)/bucketSlots, x.Buckets()); b > first/bucketSlots; b-- {
		row = row<<bucketSlots | x.Word(b-1).Occupied().Bits()
	}
	if x.size < bucketSlots {
		row &= 1<<x.size - 1
	}
	return row
}

// slotAt returns the slot at a position, or nil if it is vacant or gone.
func (t *Table) slotAt(p loops.Position) unsafe.Pointer {
	if p.Area == overflowArea && t.parts != nil {
		return t.parts.overflow.at(t.typ, p.Index)
	}
	if p.Area < uint64(t.blocks()) && p.Index < uint64(t.blockSlots()) {
		if b := t.block(uint(p.Area)); *b.tag(uint(p.Index)) != tags.Empty {
			return t.typ.at(b.slots, uint(p.Index))
		}
	}
	return nil
}

// positions yields the position of every entry. The caller must not add or remove any.
func (t *Table) positions(yield func(loops.Position) bool) {
	for n := range t.blocks() {
		for b, i := t.block(n), uint(0); i < t.blockSlots(); i++ {
			if *b.tag(i) != tags.Empty && !yield(b.position(i)) {
				return
			}
		}
	}
	for i := 0; t.parts != nil && i < len(t.parts.overflow.links); i++ {
		if t.parts.overflow.links[i].hash != 0 && !yield(overflowPosition(i)) {
			return
		}
	}
}
