package engine

import "unsafe"

// A block's share of the hashes comes in pieces of equal width. It starts with six, and
// sheds one each time that it fills. When it fills with three left, each is cut in two. So
// it sheds a sixth, a fifth and a quarter of its entries in turn, and is never under two
// thirds full. With larger steps the same memory would need higher loads, where
// insertions are slow.
const (
	mostPieces  = 6
	leastPieces = mostPieces / 2
)

// A share is the shards that a block serves.
type share struct {
	starts [mostPieces]uint32 // the first shard of each piece
	pieces uint32
	width  uint32 // the shards in each
}

// needParts returns t's parts, making them if it has just a lone block.
func (t *Table) needParts() *parts {
	if t.parts == nil {
		t.divide(shape{1, t.blockSlots()})
	}
	return t.parts
}

// divide cuts the arrays that allocate made into blocks, each with one shard.
func (t *Table) divide(s shape) {
	p := &parts{blocks: make([]block, s.blocks), shares: make([]share, s.blocks), open: -1, bytes: t.typ.bytes(s)}
	owners, all := make([]uint32, s.blocks), Index{words: t.lone.words}
	for n := range uint32(s.blocks) {
		p.blocks[n] = block{Index: Index{all.Word(uint(n) * s.slots / bucketSlots), s.slots}, slots: t.typ.at(t.lone.slots, uint(n)*s.slots), number: n}
		p.shares[n], owners[n] = share{[mostPieces]uint32{n}, 1, 1}, n
	}
	t.parts = p
	t.setDirectory(owners)
}

// setDirectory gives each shard to a block.
func (t *Table) setDirectory(owners []uint32) {
	views := make([]view, len(owners))
	for i, n := range owners {
		views[i] = t.parts.blocks[n].view()
	}
	t.views, t.shards, t.parts.owners = &views[0], uint32(len(views)), owners
	t.reach = reachOf(t.parts.bytes)
}

func (b *block) view() view { return view{b.words, b.slots} }

// hashesOf returns the range of the low halves of the hashes in some shards, but not all.
func (t *Table) hashesOf(start, shards uint32) (lo, span uint32) {
	edge := func(shard uint32) uint32 {
		return uint32((uint64(shard)<<32 + uint64(t.shards) - 1) / uint64(t.shards))
	}
	return edge(start), edge(start+shards) - edge(start)
}

// refine cuts every shard into so many.
func (t *Table) refine(factor uint32) {
	p := t.parts
	owners := make([]uint32, t.shards*factor)
	for i, n := range p.owners {
		for j := range factor {
			owners[uint32(i)*factor+j] = n
		}
	}
	for n := range p.shares {
		s := &p.shares[n]
		for i := range s.starts {
			s.starts[i] *= factor
		}
		s.width *= factor
	}
	t.setDirectory(owners)
}

// cut cuts the pieces of block n until it has one to spare. It reports false if that would
// make the directory too long, as keys that were chosen to share a shard would.
func (t *Table) cut(n uint32) bool {
	s := &t.parts.shares[n]
	for s.pieces <= leastPieces {
		factor := uint32(2)
		if uint(t.shards) == t.blocks() {
			factor = mostPieces
		}
		if s.width%factor != 0 {
			if shards := uint64(t.shards) * uint64(factor); shards > maxShards || shards*uint64(t.blockSlots()) > maxDilution*uint64(t.len) {
				return false
			}
			t.refine(factor)
		}
		s.cut(factor)
		if factor == mostPieces { // the first time, all the blocks are cut
			for other := range t.parts.shares {
				if s := &t.parts.shares[other]; s.pieces == 1 {
					s.cut(factor)
				}
			}
		}
	}
	return true
}

func (s *share) cut(factor uint32) {
	old := s.starts
	s.pieces, s.width = s.pieces*factor, s.width/factor
	for i := range s.pieces {
		s.starts[i] = old[i/factor] + i%factor*s.width
	}
}

// givePiece gives the last piece of block n to the open block, opening another if that one
// would then have more than block n. It returns the block that has the piece, and the
// piece's first shard.
func (t *Table) givePiece(n uint32) (to block, start uint32) {
	p := t.parts
	if from := &p.shares[n]; p.open < 0 || p.shares[p.open].width != from.width || p.shares[p.open].pieces+1 >= from.pieces {
		t.openBlock(from.width)
	}
	from, open := &p.shares[n], &p.shares[p.open]
	from.pieces--
	to, start = p.blocks[p.open], from.starts[from.pieces]
	open.starts[open.pieces] = start
	open.pieces++
	for i, views := start, unsafe.Slice(t.views, t.shards); i < start+from.width; i++ {
		views[i], p.owners[i] = to.view(), to.number
	}
	return to, start
}

// openBlock adds an empty block, for pieces of a width.
func (t *Table) openBlock(width uint32) {
	p, s := t.parts, shape{1, t.blockSlots()}
	b := block{Index: NewIndex(s.slots), slots: t.typ.make(s.slots), number: uint32(len(p.blocks))}
	p.blocks, p.shares, p.open = append(p.blocks, b), append(p.shares, share{width: width}), int(b.number)
	p.bytes += t.typ.bytes(s)
	if t.reach = reachOf(p.bytes); t.keeps {
		t.keepHashes(uint(b.number), make([]uint32, s.slots))
	}
}

// keepHashes gives block n the hashes of its slots.
func (t *Table) keepHashes(n uint, hashes []uint32) {
	t.parts.blocks[n].hashes = &hashes[0]
	t.parts.bytes += allocated(4 * len(hashes))
}

// keepAllHashes gives room for hashes to blocks that are all empty.
func (t *Table) keepAllHashes() {
	t.needParts()
	t.keeps = true
	for n := range t.blocks() {
		t.keepHashes(n, make([]uint32, t.size))
	}
}
