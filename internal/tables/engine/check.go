package engine

import (
	"fmt"

	"github.com/aviary/aviary/internal/base/tags"
)

// Check reports the first broken invariant, given the client's hash of a stored
// key, and the slot in which the client finds it.
func (t *Table[K, V]) Check(find func(K) (hash uint64, s *Slot[K, V])) error {
	views := t.allViews()
	for i, v := range views {
		if s := v.segment; v != s.view || i%(1<<s.depth) != int(s.prefix) || views[s.prefix] != v {
			return fmt.Errorf("view %d is stale or belongs to another prefix", i)
		}
	}
	inBuckets, overflowed := 0, 0
	for s := range t.segments {
		if err := s.check(find); err != nil {
			return fmt.Errorf("segment %d: %w", s.prefix, err)
		}
		inBuckets += int(s.len)
		overflowed += len(s.overflow())
	}
	if inBuckets+overflowed != t.len || overflowed != int(t.overflowed) {
		return fmt.Errorf("%d+%d entries are stored, but %d counted, %d of them in overflow", inBuckets, overflowed, t.len, t.overflowed)
	}
	return nil
}

func (s *segment[K, V]) check(find func(K) (uint64, *Slot[K, V])) error {
	var zero K
	for i := range s.Size() {
		if key := s.slot(i).Key; *s.tag(i) == tags.Empty && key != zero {
			return fmt.Errorf("vacant slot %d still has key %v", i, key)
		}
	}
	n := 0
	for i, e := range s.entries {
		n++
		hash, found := find(e.Key)
		if found != e {
			return fmt.Errorf("key %v is not found at %d", e.Key, i)
		}
		if i < s.Size() && (tags.Repeat(*s.tag(i)) != TagOf(hash) || s.keepsHashes() && *s.hash(i) != uint32(hash)) {
			return fmt.Errorf("key %v in slot %d has the wrong hash", e.Key, i)
		}
	}
	if counted := int(s.len) + len(s.overflow()); n != counted {
		return fmt.Errorf("%d entries are stored and %d counted", n, counted)
	}
	return nil
}
