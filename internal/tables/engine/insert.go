package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
)

// Claim is Seize for any table, and makes the move itself.
func (t *Table) Claim(hash uint64) (slot unsafe.Pointer, claimed bool) {
	slot, spare := seize(t, hash)
	if spare == nil {
		return slot, false
	}
	if spare != slot {
		t.typ.move(spare, slot)
	}
	if t.keeps {
		if b := &t.parts.blocks[t.parts.owners[t.shard(hash)]]; b.hashes != nil {
			i, _ := t.typ.number(b.slots, b.size, slot)
			if spare != slot {
				to, _ := t.typ.number(b.slots, b.size, spare)
				*b.hash(to) = *b.hash(i)
			}
			*b.hash(i) = uint32(hash)
		}
	}
	return slot, true
}

// Add gives a slot to a key that is known to be absent. The caller must set the whole of it at
// once. If a user's hash panics, nothing is lost.
func (t *Table) Add(hash uint64) unsafe.Pointer {
	slot, claimed := t.Claim(hash)
	if !claimed {
		t.BeginWrite()
		slot = t.add(hash)
		t.len++
		t.EndWrite()
	}
	return slot
}

// add is reached by one key in twenty, whose tag matched another's, and by those that need a
// search. That is often enough to ask whether the table should grow.
func (t *Table) add(hash uint64) unsafe.Pointer {
	for {
		b := t.owner(hash)
		if t.shouldGrow(b.number) && t.grow(b) {
			continue
		}
		if i, ok := t.place(&b, hash); ok {
			return t.typ.at(b.slots, i)
		}
		if !t.grow(b) {
			slot, _ := t.spill(canonical(hash))
			return slot
		}
	}
}

// AddLost is Add for a key that differs from itself, such as a NaN, and so can never be
// found. Only All and Clear will reach the slot.
func (t *Table) AddLost() unsafe.Pointer {
	t.BeginWrite()
	slot, _ := t.spill(lost)
	t.len++
	t.EndWrite()
	return slot
}

// place gives the tag of a hash to a slot in one of its buckets, moving entries if it must.
func (t *Table) place(b *block, hash uint64) (i uint, ok bool) {
	home := b.Home(hash)
	bucket := home / bucketSlots
	if b.Word(bucket).Vacant() == 0 {
		bucket = b.Other(bucket, TagOf(hash))
	}
	if vacant := b.Word(bucket).Vacant(); vacant != 0 {
		i = bucket*bucketSlots + vacant.Nearest(home)
	} else if i, ok = t.evict(b, hash); !ok {
		return 0, false
	}
	if *b.tag(i) = tags.Tag(TagOf(hash)); b.hashes != nil {
		*b.hash(i) = uint32(hash)
	}
	return i, true
}

// evict makes a vacancy in the buckets of a hash, which are both full, by moving entries along
// the shortest path.
func (t *Table) evict(b *block, hash uint64) (i uint, ok bool) {
	if b.size <= bucketSlots {
		return 0, false
	}
	var p Path
	moves := b.Search(hash, &p)
	if moves == 0 && t.len < int(t.reserved) && !t.overflowed {
		return b.searchAll(hash, func(to, from uint) { t.shift(b, to, from) })
	}
	for n := range moves {
		t.shift(b, p[n], p[n+1])
	}
	return p[moves], moves > 0
}

// shift moves an entry to a slot in its other bucket.
func (t *Table) shift(b *block, to, from uint) {
	*b.tag(to) = *b.tag(from)
	t.typ.move(t.typ.at(b.slots, to), t.typ.at(b.slots, from))
	if b.hashes != nil {
		*b.hash(to) = *b.hash(from)
	}
	if t.changes++; t.loops.Running() {
		t.loops.Moved(b.position(from), b.position(to))
	}
}
