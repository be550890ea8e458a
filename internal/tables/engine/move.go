package engine

import (
	"math/bits"
	"sync"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// Growth takes a block's entries through several short loops, most of which have no branch.
// Where an entry goes is a coin toss, so one loop that did everything would spend most of
// its time on wrong guesses.

// A scratch is room for those loops' lists.
type scratch struct {
	hashes      []uint32
	moves, rest []move
	rows        []row

	lone     [1]block
	loneTags [2]tags.Word
}

// A row has a bit for each of rowSlots slots.
type row struct{ leaving, astray uint64 }

var scratches = sync.Pool{New: func() any { return new(scratch) }}

// getScratch returns room for a block with so many slots.
func getScratch(slots uint) *scratch {
	s := scratches.Get().(*scratch)
	if uint(len(s.hashes)) < slots {
		n := 1 << bits.Len(slots-1)
		*s = scratch{hashes: make([]uint32, n), moves: make([]move, n), rest: make([]move, n), rows: make([]row, n/rowSlots+1)}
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

// nonzero returns 1 unless x is 0.
func nonzero(x uint32) uint { return uint(-uint64(x) >> 63) }

// element returns the address of element i of a list, which must be in range.
func element[T any](list []T, i uint) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(list)), uintptr(i)*unsafe.Sizeof(list[0])))
}

// sort marks the entries that belong to a piece as leaving, and those of the rest that are
// not at home as astray. Homes count only in a table that a probe will try them in. In any
// other, an entry need only be in its first bucket.
func (m *mover) sort(start, width uint32) {
	edge := func(shard uint32) uint32 {
		return uint32((uint64(shard)<<32 + uint64(m.t.shards) - 1) / uint64(m.t.shards))
	}
	lo, tolerance := edge(start), uint64(bucketSlots)
	span := edge(start+width) - lo
	if m.t.reach != near {
		tolerance = 1
	}
	for first := uint(0); first < m.from.size; first += rowSlots {
		hashes, occupied := m.hashes[first:min(first+rowSlots, m.from.size)], m.from.occupied(first)
		leaving := within(hashes, lo, span)
		m.s.rows[first/rowSlots] = row{occupied & leaving, occupied &^ leaving &^ m.from.atHome(hashes, first, tolerance)}
	}
}

// within returns a bit for each hash, which is set if it is in a range.
//
//go:noinline
func within(hashes []uint32, lo, span uint32) (set uint64) {
	for i := len(hashes) - 1; i > 0; i -= 2 {
		_, in := bits.Sub64(uint64(hashes[i]-lo), uint64(span), 0)
		set, _ = bits.Add64(set, set, in)
		_, in = bits.Sub64(uint64(hashes[i-1]-lo), uint64(span), 0)
		set, _ = bits.Add64(set, set, in)
	}
	return set
}

// atHome returns a bit for each hash of the slots from first on, which is set if the slot and its
// home are in the same group of so many.
//
//go:noinline
func (x Index) atHome(hashes []uint32, first uint, group uint64) (set uint64) {
	for i := len(hashes) - 1; i > 0; i -= 2 {
		slot := first + uint(i)
		_, in := bits.Sub64(uint64(x.Home(uint64(hashes[i]))^slot), group, 0)
		set, _ = bits.Add64(set, set, in)
		_, in = bits.Sub64(uint64(x.Home(uint64(hashes[i-1]))^(slot-1)), group, 0)
		set, _ = bits.Add64(set, set, in)
	}
	return set
}

// list returns a move to its home in a block for each entry in some rows.
func (m *mover) list(to Index, rowAt func(first uint) uint64) []move {
	n := uint(0)
	for first := uint(0); first < m.from.size; first += rowSlots {
		n = to.listRow(m.s.rest, n, m.hashes, first, rowAt(first))
	}
	return m.s.rest[:n]
}

//go:noinline
func (x Index) listRow(list []move, n uint, hashes []uint32, first uint, row uint64) uint {
	for ; row != 0; row &= row - 1 {
		i := first + uint(bits.TrailingZeros64(row))
		*element(list, n) = move{uint16(x.Home(uint64(*element(hashes, i)))), uint16(i)}
		n++
	}
	return n
}

// transfer moves entries to another block. All whose homes are vacant take them first, and
// then all whose first buckets have room. That keeps the most where a lookup tries first.
func (m *mover) transfer(to *block, wanted []move) {
	m.scatter(m.toFirst(to, m.toHome(to, wanted)))
}

// settle moves entries to their homes or first buckets, where those have room.
func (m *mover) settle(wanted []move) {
	if m.t.reach != near {
		wanted = m.toHome(&m.from, wanted)
		n := uint(0)
		for _, w := range wanted {
			*element(wanted, n) = w
			n += nonzero(uint32(w.to^w.from) / bucketSlots)
		}
		wanted = wanted[:n]
	}
	m.toFirst(&m.from, wanted)
}

// toHome makes the moves to a block that end at vacant slots, and returns the rest.
func (m *mover) toHome(to *block, wanted []move) (rest []move) {
	made := takeHomes(to.Index, m.from.Index, wanted, m.s.moves)
	m.apply(to, m.s.moves[:made])
	return wanted[:uint(len(wanted))-made]
}

//go:noinline
func takeHomes(to, from Index, wanted, moves []move) (made uint) {
	for i, w := range wanted {
		home, slot := to.tag(uint(w.to)), from.tag(uint(w.from))
		vacant := (uint64(*home) - 1) >> 63
		tag := *slot & tags.Tag(-vacant)
		*home |= tag
		*slot ^= tag
		*element(moves, made), *element(wanted, uint(i)-made) = w, w
		made += uint(vacant)
	}
	return made
}

// toFirst makes the moves whose buckets in a block have room, to the nearest vacant slots, and
// returns the rest.
func (m *mover) toFirst(to *block, wanted []move) (rest []move) {
	made := takeNearest(to.Index, m.from.Index, wanted, m.s.moves)
	m.apply(to, m.s.moves[:made])
	return wanted[:uint(len(wanted))-made]
}

//go:noinline
func takeNearest(to, from Index, wanted, moves []move) (made uint) {
	for i, w := range wanted {
		word := to.Word(uint(w.to) / bucketSlots)
		vacant := word.Vacant()
		if vacant == 0 {
			*element(wanted, uint(i)-made) = w
			continue
		}
		j, slot := vacant.Nearest(uint(w.to)), from.tag(uint(w.from))
		*word = word.Fill(j, *slot) // a store of one byte would stall the next load of the word
		*slot = tags.Empty
		*element(moves, made) = move{w.to&^(bucketSlots-1) + uint16(j), w.from}
		made++
	}
	return made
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
