package engine

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
)

// Check reports the first broken invariant. The function find looks up the key that a slot
// holds, and returns its hash and the slot in which it was found. If it is nil, the hashes that
// t keeps are believed.
func (t *Table) Check(find func(slot unsafe.Pointer) (hash uint64, found unsafe.Pointer)) error {
	if t == nil {
		return nil
	}
	if err := t.checkDirectory(); err != nil {
		return err
	}
	stored, spilled := 0, 0
	for p := range t.positions {
		stored++
		slot := t.slotAt(p)
		var hash, want uint64
		var found unsafe.Pointer
		if find != nil {
			hash, found = find(slot)
		}
		if p.Area == overflowArea {
			if want = t.parts.overflow.links[p.Index].hash; want == lost {
				continue
			}
			spilled++
		} else if b := t.block(uint(p.Area)); b.hashes != nil {
			want = hashOf(*b.tag(uint(p.Index)), b.allHashes()[p.Index])
		} else {
			want = hashOf(*b.tag(uint(p.Index)), uint32(hash))
		}
		if find == nil {
			hash, found = want, t.Find(want, false, func(other unsafe.Pointer) bool { return other == slot })
		}
		if found != slot || canonical(hash) != want {
			return fmt.Errorf("the key at %v is not found there, or has the wrong hash", p)
		}
	}
	if stored != t.len || spilled != t.Stats().Overflowed || t.overflowed != (spilled > 0) {
		return fmt.Errorf("%d entries are stored, %d of them in overflow, but the counts are %+v", stored, spilled, t.Stats())
	}
	return t.checkVacancies()
}

// checkDirectory checks that the views, the owners and the shares tell one story.
func (t *Table) checkDirectory() error {
	if t.parts == nil {
		if t.views != &t.lone || t.shards != 1 {
			return fmt.Errorf("a lone block has %d shards, or a stale directory", t.shards)
		}
		return nil
	}
	views, shards := unsafe.Slice(t.views, t.shards), uint32(0)
	for n, s := range t.parts.shares {
		for _, start := range s.starts[:s.pieces] {
			for i := start; i < start+s.width; i, shards = i+1, shards+1 {
				if t.parts.owners[i] != uint32(n) || views[i] != t.parts.blocks[n].view() {
					return fmt.Errorf("shard %d does not lead to block %d", i, n)
				}
			}
		}
	}
	if shards != t.shards {
		return fmt.Errorf("the blocks share %d shards of %d", shards, t.shards)
	}
	return nil
}

// checkVacancies checks that no vacant slot has a key. A stale Ref may have given one a value.
func (t *Table) checkVacancies() error {
	for n := range t.blocks() {
		b := t.block(n)
		slots := t.typ.slice(b.slots, t.blockSlots())
		for i := range slots.Len() {
			if *b.tag(uint(i)) == tags.Empty && !slots.Index(i).Field(t.typ.slot.NumField()-1).IsZero() {
				return fmt.Errorf("vacant slot %d of block %d still has a key", i, n)
			}
		}
	}
	return nil
}
