package concurrent

import (
	"fmt"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// check reports the first broken invariant of a Map that no other goroutine is changing.
func (m *Map[K, V]) check() error {
	t := m.table()
	if t == nil {
		return nil
	}
	for i, s := range t.directory {
		if i%(1<<s.depth) != int(s.prefix) || t.directory[s.prefix] != s || s.retired || s.shape() != t.shapes[i] {
			return fmt.Errorf("the segment at %d is retired or has another prefix", i)
		}
	}
	counts := map[*atomic.Uint64]uint64{}
	for s := range t.segments {
		if err := checkSegment[K, V](t, s, counts); err != nil {
			return fmt.Errorf("segment %d: %w", s.prefix, err)
		}
	}
	for i := range t.counters.latches {
		if c := &t.counters.latches[i].count; c.Load()%(1<<lenBits) != counts[c] {
			return fmt.Errorf("counter %d is %#x for %d entries", i, c.Load(), counts[c])
		}
	}
	return nil
}

func checkSegment[K comparable, V any](t *table, s *segment, counts map[*atomic.Uint64]uint64) error {
	for i := range uint(len(s.latches)) {
		var want uint64
		if area := s.overflow.Load(); area != nil && area[i].Load() != nil {
			want = spilled
		}
		if flags := s.version(i).Load() % tick; flags != want {
			return fmt.Errorf("stripe %d has the flags %#b", i, flags)
		}
		if !s.mutex(i).TryLock() {
			return fmt.Errorf("stripe %d is locked", i)
		}
		s.mutex(i).Unlock()
	}
	seen := map[K]bool{}
	checkKey := func(key K, tag tags.Tag) error {
		hash := hashOf(&t.hasher, key)
		counts[t.counters.of(stripeOf(hash))]++
		if _, ok := read[K, V](t, hash, key); !ok || seen[key] || t.segmentOf(hash) != s || tag != tags.Tag(engine.TagOf(hash)) {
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
			for _, b := range unsafe.Slice((*byte)(s.slot(i)), s.slotBytes) {
				if b != 0 {
					return fmt.Errorf("vacant slot %d is not zero", i)
				}
			}
		default:
			if err := checkKey(entryIn[K, V](s.slot(i)).key, tag); err != nil {
				return err
			}
		}
	}
	for n := range s.overflowed {
		if err := checkKey(entryIn[K, V](n.slot).key, tags.Tag(engine.TagOf(n.hash))); err != nil {
			return err
		}
		if !t.era.overflowed.Load() {
			return fmt.Errorf("key %v has overflowed unnoticed", entryIn[K, V](n.slot).key)
		}
	}
	return nil
}

// find locks the stripe of a key and looks for it.
func (m *Map[K, V]) find(key K) hold {
	t := m.table()
	return m.core().find(t, hashOf(&t.hasher, key), func(slot unsafe.Pointer) bool { return entryIn[K, V](slot).key == key })
}
