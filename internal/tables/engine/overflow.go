package engine

import (
	"math/bits"
	"reflect"
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// An overflow area is a small chained table, so that a key in it is compared only with those
// that have its hash. An entry keeps its number until it leaves or the whole table is rebuilt.
// The zero value is empty.
type overflow struct {
	slots    unsafe.Pointer // as many as heads
	heads    []int          // a power of two; like all links, a slot's number plus one, or 0
	links    []link         // for each slot that has been used
	free     int            // the chain of vacant slots
	len      int            // entries
	findable int            // those that are not lost
}

type link struct {
	hash uint64 // as from hashOf; or lost; or 0 if the slot is vacant
	next int
}

// lost stands for the hash of a key that differs from itself. It is in no chain.
const lost = uint64(Reserved) << TagShift

// overflowArea is the area of the positions in it. The others are the blocks' numbers.
const overflowArea = 1 << 32

func overflowPosition(i int) loops.Position {
	return loops.Position{Area: overflowArea, Index: uint64(i)}
}

// canonical returns the part of a hash that a table keeps.
func canonical(hash uint64) uint64 { return hashOf(tags.Tag(TagOf(hash)), uint32(hash)) }

// head returns the start of the chain for a hash.
func (o *overflow) head(hash uint64) *int {
	return &o.heads[uint32(hash)*spread>>(33-bits.Len(uint(len(o.heads))))]
}

func (o *overflow) find(typ *Type, hash uint64, is func(slot unsafe.Pointer) bool) unsafe.Pointer {
	hash = canonical(hash)
	for n := *o.head(hash); n != 0; n = o.links[n-1].next {
		if slot := typ.at(o.slots, uint(n-1)); o.links[n-1].hash == hash && is(slot) {
			return slot
		}
	}
	return nil
}

// spill returns a slot in the overflow area for a key with a hash, which is canonical or lost.
func (t *Table) spill(hash uint64) (slot unsafe.Pointer, p loops.Position) {
	o := &t.needParts().overflow
	if o.free == 0 {
		if len(o.links) == len(o.heads) {
			o.grow(t.typ)
			t.changes++
		}
		o.links = append(o.links, link{})
		o.free = len(o.links)
	}
	i := o.free - 1
	o.free, o.links[i] = o.links[i].next, link{hash: hash}
	if o.len++; hash != lost {
		o.chain(i)
		o.findable++
		t.overflowed = true
	}
	return t.typ.at(o.slots, uint(i)), overflowPosition(i)
}

func (o *overflow) chain(i int) {
	head := o.head(o.links[i].hash)
	o.links[i].next, *head = *head, i+1
}

// grow doubles an area that has no vacant slot.
func (o *overflow) grow(typ *Type) {
	n := max(2*len(o.heads), 2)
	old := o.slots
	o.slots, o.heads, o.links = typ.make(uint(n)), make([]int, n), append(make([]link, 0, n), o.links...)
	for i := range o.links {
		typ.move(typ.at(o.slots, uint(i)), typ.at(old, uint(i)))
		if o.links[i].hash != lost {
			o.chain(i)
		}
	}
}

// unspill gives up a slot in the overflow area.
func (t *Table) unspill(slot unsafe.Pointer) {
	o := &t.parts.overflow
	i, _ := t.typ.number(o.slots, uint(len(o.links)), slot)
	next := o.head(o.links[i].hash)
	for *next != int(i)+1 {
		next = &o.links[*next-1].next
	}
	*next = o.links[i].next
	o.links[i], o.free = link{next: o.free}, int(i)+1
	o.len--
	o.findable--
	t.overflowed = o.findable > 0
}

// DropLost removes the entries that AddLost added. A nil t has none.
func (t *Table) DropLost() {
	if t == nil || t.parts == nil {
		return
	}
	t.BeginWrite()
	o := &t.parts.overflow
	for i := 0; o.len > o.findable; i++ {
		if o.links[i].hash == lost {
			t.typ.clear(t.typ.at(o.slots, uint(i)), 1)
			o.links[i], o.free = link{next: o.free}, i+1
			o.len--
			t.len--
			t.changes++
		}
	}
	t.EndWrite()
}

// at returns slot i, or nil if it holds no entry.
func (o *overflow) at(typ *Type, i uint64) unsafe.Pointer {
	if i >= uint64(len(o.links)) || o.links[i].hash == 0 {
		return nil
	}
	return typ.at(o.slots, uint(i))
}

func (o *overflow) clear(typ *Type) {
	typ.clear(o.slots, uint(len(o.links)))
	*o = overflow{}
}

func (o overflow) clone(typ *Type) overflow {
	if n, old := uint(len(o.heads)), o.slots; n > 0 {
		o.slots, o.heads, o.links = typ.make(n), slices.Clone(o.heads), append(make([]link, 0, n), o.links...)
		reflect.Copy(typ.slice(o.slots, n), typ.slice(old, n))
	}
	return o
}

func (o *overflow) bytes(typ *Type) int {
	return len(o.heads) * int(typ.size+unsafe.Sizeof(o.heads[0])+unsafe.Sizeof(link{}))
}
