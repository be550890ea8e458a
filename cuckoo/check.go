package cuckoo

import (
	"fmt"

	"github.com/aviary/aviary/internal/tags"
)

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	d := m.d
	if d == nil {
		return nil
	}
	for i, t := range d.tables {
		if s := t.segment; t != s.table || i%(1<<s.depth) != int(s.prefix) || d.tables[s.prefix] != t {
			return fmt.Errorf("table %d is stale or belongs to another prefix", i)
		}
	}
	inBuckets, overflowed := 0, 0
	for s := range d.segments {
		if err := d.checkSegment(s); err != nil {
			return fmt.Errorf("segment %d: %w", s.prefix, err)
		}
		inBuckets += s.len
		overflowed += len(s.overflow)
	}
	if inBuckets+overflowed != d.len || overflowed != d.overflowed {
		return fmt.Errorf("%d+%d entries are stored, but %d counted, %d of them in overflow", inBuckets, overflowed, d.len, d.overflowed)
	}
	return nil
}

func (d *directory[K, V]) checkSegment(s *segment[K, V]) error {
	var zero K
	n, slots := 0, s.allSlots()
	for i := range slots {
		e, tag := &slots[i], s.word(uint(i)/bucketSlots).At(uint(i))
		if tag == tags.Empty {
			if e.key != zero {
				return fmt.Errorf("vacant slot %d still has key %v", i, e.key)
			}
			continue
		}
		n++
		hash := d.hasher.Hash(e.key)
		if !d.finds(e) || tags.Repeat(tag) != tagOf(hash) || s.hashes != nil && s.hashes[i] != uint32(hash) {
			return fmt.Errorf("key %v in slot %d is not found there, or has the wrong hash", e.key, i)
		}
	}
	for i := range s.overflow {
		if e := &s.overflow[i]; !d.finds(&e.slot) {
			return fmt.Errorf("key %v in the overflow area is not found there", e.key)
		}
	}
	if n != s.len {
		return fmt.Errorf("%d entries are stored and %d counted", n, s.len)
	}
	return nil
}

func (d *directory[K, V]) finds(e *slot[K, V]) bool {
	found, _ := d.find(d.hasher.Hash(e.key), e.key)
	return found == e
}
