package engine

import (
	"math/bits"
	"sync"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// A scratch is room for the lists that a mover makes.
type scratch struct {
	hashes      []uint32
	moves, rest []move

	lone     [1]block
	loneTags [2]tags.Word
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// getScratch returns room for a block with so many slots.
func getScratch(slots uint) *scratch {
	s := scratches.Get().(*scratch)
	if uint(len(s.hashes)) < slots {
		n := 1 << bits.Len(slots-1)
		*s = scratch{hashes: make([]uint32, n), moves: make([]move, n), rest: make([]move, n)}
	}
	return s
}

func (s *scratch) release() {
	s.lone[0] = block{}
	scratches.Put(s)
}

// hashBlock returns the hashes of b's slots, in room unless b keeps them. If a user's hash
// panics, it ends the write.
func (t *Table) hashBlock(b block, room []uint32) []uint32 {
	if b.hashes != nil {
		return b.allHashes()
	}
	done := false
	if t.Hash.Method() == hashing.ByUser {
		defer func() { t.writing = done }()
	}
	t.typ.Hash(&t.Hash, Run{b.slots, room, b.Index, t.typ})
	done = true
	return room
}

// A mover moves the entries of one block.
type mover struct {
	t       *Table
	s       *scratch
	from    block
	hashes  []uint32 // of from's slots
	retired bool     // from is no longer in the table
}

// distribute moves all the entries of a retired block to those that the table now has, each of
// which has one shard. To several it takes a pass each, and to many one entry at a time.
func (m *mover) distribute() {
	const mostPasses = 6
	last := m.t.block(m.t.blocks() - 1)
	if last.number >= mostPasses {
		m.scatter(m.list(last.Index, m.from.occupied))
		return
	}
	for n := range last.number {
		to := m.t.block(uint(n))
		lo, span := m.t.hashesOf(n, 1)
		m.transfer(&to, m.list(to.Index, func(first uint) uint64 { return m.from.occupied(first) & within(m.row(first), lo, span) }))
	}
	m.transfer(&last, m.list(last.Index, m.from.occupied))
}

// shed moves the entries in some shards to another block. Then those that are not at home move
// to better slots among those left vacant. Homes count only in a table so large that a probe may
// soon try them. In any other, an entry need only be in its first bucket.
func (m *mover) shed(to *block, start, width uint32) {
	lo, span := m.t.hashesOf(start, width)
	m.transfer(to, m.list(to.Index, func(first uint) uint64 { return m.from.occupied(first) & within(m.row(first), lo, span) }))

	group := uint64(1)
	if t := m.t; uint64(t.blocks()*t.blockSlots())*(t.typ.wide+1) < nearBytes { // t.reach varies with the architecture
		group = bucketSlots
	}
	astray := m.list(m.from.Index, func(first uint) uint64 { return m.from.occupied(first) &^ m.from.atHome(m.row(first), first, group) })
	if group == 1 {
		astray = outsideFirst(m.toHome(&m.from, astray))
	}
	m.toFirst(&m.from, astray)
}

// row returns the hashes of the row that begins at a slot.
func (m *mover) row(first uint) []uint32 { return m.hashes[first:min(first+rowSlots, m.from.size)] }

// list returns a move to its home in a block for each entry in some rows.
func (m *mover) list(to Index, rowAt func(first uint) uint64) []move {
	n := uint(0)
	for first := uint(0); first < m.from.size; first += rowSlots {
		n = to.listRow(m.s.rest, n, m.hashes, first, rowAt(first))
	}
	return m.s.rest[:n]
}

// transfer moves entries to another block. All whose homes are vacant take them first, and
// then all whose first buckets have room. That keeps the most where a lookup tries first.
func (m *mover) transfer(to *block, wanted []move) {
	m.scatter(m.toFirst(to, m.toHome(to, wanted)))
}

// toHome makes the moves to a block that end at vacant slots, and returns the rest.
func (m *mover) toHome(to *block, wanted []move) (rest []move) {
	made := takeHomes(to.Index, m.from.Index, wanted, m.s.moves)
	m.apply(to, m.s.moves[:made])
	return wanted[:uint(len(wanted))-made]
}

// toFirst makes the moves whose buckets in a block have room, to the nearest vacant slots, and
// returns the rest.
func (m *mover) toFirst(to *block, wanted []move) (rest []move) {
	made := takeNearest(to.Index, m.from.Index, wanted, m.s.moves)
	m.apply(to, m.s.moves[:made])
	return wanted[:uint(len(wanted))-made]
}

// scatter moves entries one by one, wherever there is room for them.
func (m *mover) scatter(wanted []move) {
	for _, w := range wanted {
		i := uint(w.from)
		tag := m.from.tag(i)
		m.t.adopt(hashOf(*tag, m.hashes[i]), m.t.typ.at(m.from.slots, i), m.position(i))
		*tag = tags.Empty
	}
}

// apply makes moves to a block whose tags already show them.
func (m *mover) apply(to *block, moves []move) {
	m.t.typ.moveAll(to.slots, m.from.slots, moves)
	if hashes := to.allHashes(); hashes != nil {
		for _, move := range moves {
			hashes[move.to] = m.hashes[move.from]
		}
	}
	if m.t.loops.Running() {
		for _, move := range moves {
			m.t.loops.Moved(m.position(uint(move.from)), to.position(uint(move.to)))
		}
	}
}

// position returns what loops call slot i of the block.
func (m *mover) position(i uint) loops.Position {
	if m.retired {
		return m.from.position(i).Retired()
	}
	return m.from.position(i)
}
