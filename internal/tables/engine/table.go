package engine

import (
	"math"
	"reflect"
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// A Table is unusable until Init, and must not be copied.
//
// Its size is most of the cost of a small map, so what those never need is in parts.
type Table struct {
	views  *view  // the directory
	shards uint32 // its length
	size   uint32 // the slots in each block

	Hash hashing.Function

	Guard
	overflowed bool  // the overflow area has entries that can be found
	reach      reach // follows from the size
	keeps      bool  // a block keeps its hashes once they have been computed
	reserved   int32 // the capacity promised

	len     int
	changes uint64 // counts the times that entries have been removed or moved
	typ     *Type
	parts   *parts // nil while a lone block is all there is to the table
	loops   loops.Set

	lone     view         // the directory of a table with one block
	loneTags [2]tags.Word // the index of that block, if it fits
}

// A view is what a probe needs of a block.
type view struct {
	words *tags.Word
	slots unsafe.Pointer
}

// A block is a cuckoo table for the keys in some shards.
type block struct {
	Index
	slots  unsafe.Pointer
	hashes *uint32 // if not nil, the low half of each slot's hash, which spares growth the keys
	number uint32
}

// parts is the rest of a Table.
type parts struct {
	blocks   []block
	shares   []share  // of each block
	owners   []uint32 // the number of each shard's block
	open     int      // the block that takes what others shed, or -1
	bytes    int      // that the blocks hold
	overflow overflow
}

// New returns a Table with the default hash function and room for n entries. Like make, it
// treats a negative or excessive n as 0.
func New(typ *Type, n int) *Table {
	t := new(Table)
	t.Hash.DrawQuick(typ.Keys)
	t.Init(typ, capacity.Hint(n, typ.EntryBytes()))
	return t
}

// Init gives a Table, which must be zero but for its Hash, room for n entries.
func (t *Table) Init(typ *Type, n int) {
	t.typ = typ
	t.reserve(n)
	t.allocate(typ.shapeFor(n))
}

func (t *Table) reserve(n int) { t.reserved = int32(min(n, math.MaxInt32)) }

// Emptied returns a new Table with the hash function and capacity of t.
func (t *Table) Emptied() *Table { return t.Like(int(t.reserved)) }

// Like returns an empty Table with the hash function of t and room for n entries, or nil for nil.
func (t *Table) Like(n int) *Table {
	if t == nil {
		return nil
	}
	e := &Table{Hash: t.Hash}
	e.Init(t.typ, n)
	return e
}

// InitLike makes a zero Table an empty one with the hash function and capacity of model.
func (t *Table) InitLike(model *Table) {
	t.Hash = model.Hash
	t.Init(model.typ, int(model.reserved))
}

// allocate gives t empty blocks, in place of any that it has.
//
// They share two arrays, which wastes none of a size class. No block is freed alone.
func (t *Table) allocate(s shape) {
	t.views, t.shards, t.size = &t.lone, 1, uint32(s.slots)
	t.parts, t.overflowed, t.keeps, t.reach = nil, false, false, near
	t.lone = view{&t.loneTags[0], t.typ.make(s.blocks * s.slots)}
	if t.resetLoneTags(); s.slots > 2*bucketSlots {
		t.lone.words = NewIndex(s.blocks * s.slots).words
	}
	if s.blocks > 1 {
		t.divide(s)
	}
	if t.typ.Hash == nil {
		t.keepAllHashes()
	}
}

// resetLoneTags makes t.loneTags an empty index.
//
// A block of under eight slots has its bucket filled up with the reserved tag. Vacant takes
// those for vacant if the slot below them is, but a key's home is below them too, so the search
// from there for the nearest vacancy never gets that far.
func (t *Table) resetLoneTags() {
	t.loneTags = [2]tags.Word{}
	if t.size <= bucketSlots {
		t.loneTags = [2]tags.Word{phantom << (8 * t.size), phantom}
	}
}

// Len returns the number of entries.
func (t *Table) Len() int {
	if t == nil {
		return 0
	}
	return t.len
}

// Overflowed reports whether a key may be outside its buckets.
func (t *Table) Overflowed() bool { return t.overflowed }

// Keeps reports whether t keeps hashes.
func (t *Table) Keeps() bool { return t.keeps }

// A Version changes whenever an entry is added, removed or moved.
type Version struct {
	len     int
	changes uint64
}

// Version returns the version of t.
func (t *Table) Version() Version { return Version{t.len, t.changes} }

// shard returns the place of a hash in the directory.
func (t *Table) shard(hash uint64) uintptr {
	return uintptr(uint64(uint32(hash)) * uint64(t.shards) >> 32)
}

// blockOf returns the index and the slots of the block in which a hash belongs.
func (t *Table) blockOf(hash uint64) (Index, unsafe.Pointer) {
	v := (*view)(unsafe.Add(unsafe.Pointer(t.views), t.shard(hash)*unsafe.Sizeof(view{})))
	return Index{v.words, uint(t.size)}, v.slots
}

// blockSlots returns the number of slots in each block.
func (t *Table) blockSlots() uint { return uint(t.size) }

// blocks returns the number of blocks.
func (t *Table) blocks() uint {
	if t.parts == nil {
		return 1
	}
	return uint(len(t.parts.blocks))
}

// block returns the block with a number.
func (t *Table) block(n uint) block {
	if t.parts == nil {
		return block{Index: Index{t.lone.words, uint(t.size)}, slots: t.lone.slots}
	}
	return t.parts.blocks[n]
}

// owner returns the block in which a hash belongs.
func (t *Table) owner(hash uint64) block {
	if t.shards == 1 {
		return t.block(0)
	}
	return t.parts.blocks[t.parts.owners[t.shard(hash)]]
}

// hash returns the kept hash of slot i.
func (b *block) hash(i uint) *uint32 { return (*uint32)(unsafe.Add(unsafe.Pointer(b.hashes), 4*i)) }

// allHashes returns the kept hashes, if any.
func (b *block) allHashes() []uint32 {
	if b.hashes == nil {
		return nil
	}
	return unsafe.Slice(b.hashes, b.Size())
}

// Clear removes every entry and keeps the blocks.
func (t *Table) Clear() {
	if t == nil {
		return
	}
	t.BeginWrite()
	t.loops.Cleared()
	for n := range t.blocks() {
		b := t.block(n)
		clear(b.allWords())
		clear(b.allHashes())
		t.typ.clear(b.slots, b.size)
	}
	t.resetLoneTags()
	if t.parts != nil {
		t.parts.overflow.clear(t.typ)
	}
	t.len, t.overflowed = 0, false
	t.changes++
	t.EndWrite()
}

// Clone returns a copy of t, or nil for nil.
func (t *Table) Clone() (c *Table) {
	if t != nil {
		c = new(Table)
		t.CopyTo(c)
	}
	return c
}

// CopyTo makes a zero Table a copy of t, with the same capacity and order.
func (t *Table) CopyTo(c *Table) {
	c.Hash, c.typ, c.reserved, c.len, c.changes = t.Hash, t.typ, t.reserved, t.len, t.changes
	c.allocate(shape{t.blocks(), t.blockSlots()})
	if p := t.parts; p != nil {
		q := c.needParts()
		q.shares, q.open, q.overflow = slices.Clone(p.shares), p.open, p.overflow.clone(t.typ)
		c.setDirectory(slices.Clone(p.owners))
		c.overflowed, c.keeps = t.overflowed, t.keeps
	}
	for n := range t.blocks() {
		from, to := t.block(n), c.block(n)
		copy(to.allWords(), from.allWords())
		reflect.Copy(t.typ.slice(to.slots, t.blockSlots()), t.typ.slice(from.slots, t.blockSlots()))
		if to.hashes != nil {
			copy(to.allHashes(), from.allHashes())
		} else if from.hashes != nil {
			c.keepHashes(n, slices.Clone(from.allHashes()))
		}
	}
}

// Stats describes a Table.
type Stats struct {
	Len, Slots, Segments, Overflowed int
	Bytes                            int
}

// Stats describes t, in constant time.
func (t *Table) Stats() Stats {
	if t == nil {
		return Stats{}
	}
	stats := Stats{Len: t.len, Slots: int(t.blocks() * t.blockSlots()), Segments: int(t.blocks()), Bytes: int(unsafe.Sizeof(*t))}
	p := t.parts
	if p == nil {
		stats.Bytes += t.typ.bytes(shape{1, t.blockSlots()})
		return stats
	}
	stats.Overflowed = p.overflow.findable
	stats.Bytes += int(unsafe.Sizeof(*p)) + p.bytes + p.overflow.bytes(t.typ) +
		cap(p.blocks)*int(unsafe.Sizeof(block{})) + cap(p.shares)*int(unsafe.Sizeof(share{})) + len(p.owners)*int(4+unsafe.Sizeof(view{}))
	return stats
}

// SlotBytes returns the size of a slot.
func (t *Table) SlotBytes() uintptr { return t.typ.size }

// Key returns the address of the key in a slot.
func (t *Table) Key(slot unsafe.Pointer) unsafe.Pointer { return unsafe.Add(slot, t.typ.keyOffset) }
