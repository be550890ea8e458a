package concurrent

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// check reports the first broken invariant of a Map that no other goroutine is changing.
func (m *Map[K, V]) check() error {
	t := m.table.Load()
	if t == nil {
		return nil
	}
	for i, s := range t.directory {
		if i%(1<<s.depth) != int(s.prefix) || t.directory[s.prefix] != s || s.retired {
			return fmt.Errorf("the segment at %d is retired or has another prefix", i)
		}
	}
	counts := map[*counter]uint64{}
	for s := range t.segments {
		if err := t.checkSegment(s, counts); err != nil {
			return fmt.Errorf("segment %d: %w", s.prefix, err)
		}
	}
	for i := range t.counters {
		if c := &t.counters[i]; c.Load()%(1<<lenBits) != counts[c] {
			return fmt.Errorf("counter %d is %#x for %d entries", i, c.Load(), counts[c])
		}
	}
	return nil
}

func (t *table[K, V]) checkSegment(s *segment[K, V], counts map[*counter]uint64) error {
	for i := range stripes {
		var want uint64
		if area := s.overflow.Load(); area != nil && area[i].Load() != nil {
			want = spilled
		}
		if flags := s.versions[i].Load() % tick; flags != want {
			return fmt.Errorf("stripe %d has the flags %#b", i, flags)
		}
		if !s.locks[i].TryLock() {
			return fmt.Errorf("stripe %d is locked", i)
		}
		s.locks[i].Unlock()
	}
	seen := map[K]bool{}
	checkKey := func(key K, tag tags.Tag) error {
		hash := t.hash(key)
		counts[t.counters.of(hash)]++
		if _, ok := t.settle(hash, key); !ok || seen[key] || t.segmentOf(hash) != s || tag != tags.Tag(engine.TagOf(hash)) {
			return fmt.Errorf("key %v is misplaced or stored twice", key)
		}
		seen[key] = true
		return nil
	}
	for i := range s.Size() {
		switch tag := s.Load(i / tags.PerWord).At(i); tag {
		case engine.Reserved:
			return fmt.Errorf("slot %d is reserved", i)
		case tags.Empty:
			for _, b := range unsafe.Slice((*byte)(s.slot(i)), slotBytes[K, V]()) {
				if b != 0 {
					return fmt.Errorf("vacant slot %d is not zero", i)
				}
			}
		default:
			if err := checkKey(s.at(i).key, tag); err != nil {
				return err
			}
		}
	}
	for n := range s.overflowed {
		if err := checkKey(n.key, tags.Tag(engine.TagOf(n.hash))); err != nil {
			return err
		}
		if !t.era.overflowed.Load() {
			return fmt.Errorf("key %v has overflowed unnoticed", n.key)
		}
	}
	return nil
}
