package concurrent

import (
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A hold is a writer's lock on a key's stripe, and the key's place in it.
//
// Nothing that is done under a hold can panic but Compute's callback: a key that
// equals itself can be compared with any other. The compiler keeps a struct in
// registers only if it has at most four fields, so the methods are given the hash.
type hold[K comparable, V any] struct {
	table   *table[K, V]
	segment *segment[K, V]
	entry   *entry[K, V] // nil if the key is absent
	slot    uint         // where the key is, or where acquire has found it room
}

// inOverflow is the slot of a key in the overflow area.
const inOverflow = ^uint(0)

// lacks reports whether the tags alone show that the key with a hash is absent. It
// takes no lock.
func (s *segment[K, V]) lacks(hash uint64) (absent bool) {
	inline.Do1(func() {
		tag, version, b := engine.TagOf(hash), &s.versions[stripeOf(hash)], s.First(hash)
		v := version.Load() &^ spilled
		step()
		match := s.Load(b).MatchPattern(tag)
		step()
		match |= s.Load(s.Other(b, tag)).MatchPattern(tag)
		step()
		absent = match == 0 && version.Load() == v
	})
	return absent
}

// find locks the stripe of a key and looks for it. It starts from t, which m has
// pointed to during this call.
func (m *Map[K, V]) find(t *table[K, V], hash uint64, key K) (h hold[K, V]) {
	inline.Do3(func() {
		s, stripe := t.segmentOf(hash), stripeOf(hash)
		if lock(&s.locks[stripe]); s.retired {
			t, s = m.relock(s, hash)
		}
		h = hold[K, V]{table: t, segment: s, slot: inOverflow}
		tag, b := engine.TagOf(hash), s.First(hash)
		for range 2 {
			for match := s.Load(b).MatchPattern(tag); match != 0; match = match.Rest() {
				if i := b*tags.PerWord + match.First(); s.at(i).key == key {
					h.entry, h.slot = s.at(i), i
					return
				}
			}
			b = s.Other(b, tag)
		}
		if area := s.overflow.Load(); area != nil {
			h.entry = area.find(hash, key)
		}
	})
	return h
}

// relock trades the lock for a hash in a retired segment for that in a current one.
func (m *Map[K, V]) relock(s *segment[K, V], hash uint64) (t *table[K, V], _ *segment[K, V]) {
	for stripe := stripeOf(hash); s.retired; lock(&s.locks[stripe]) {
		s.locks[stripe].Unlock()
		t = m.table.Load()
		s = t.segmentOf(hash)
	}
	return t, s
}

// acquire is find, but if the key is absent it also reserves a slot. The caller
// must fill that or give it back.
func (m *Map[K, V]) acquire(t *table[K, V], hash uint64, key K) (h hold[K, V]) {
	inline.Do4(func() {
		for hopeless := (*segment[K, V])(nil); ; t = m.table.Load() {
			if h = m.find(t, hash, key); h.entry != nil {
				return
			}
			s, home := h.segment, h.segment.Home(hash)
			b := home / tags.PerWord
			for range 2 {
				if i, ok := s.reserve(b, home); ok {
					h.slot = i
					return
				}
				b = s.Other(b, engine.TagOf(hash))
			}
			if s == hopeless {
				return
			}
			// Making room takes other stripes, which would deadlock with this one held.
			if h.release(hash); !m.makeRoom(s, hash) {
				hopeless = s
			}
		}
	})
	return h
}

// set stores an entry in the place that acquire found.
func (h hold[K, V]) set(hash uint64, key K, value V) {
	inline.Do4(func() {
		switch s := h.segment; {
		case h.slot == inOverflow:
			h.setInOverflow(hash, key, value)
		case h.entry != nil:
			s.overwrite(h.slot, stripeOf(hash), key, value)
		default: // no reader can have seen this slot since the version last changed
			s.put(h.slot, key, value)
			s.retag(h.slot, engine.Reserved, tags.Tag(engine.TagOf(hash)))
		}
		if h.entry == nil {
			h.table.counters.of(hash).Add(added)
		}
	})
}

// remove removes the entry that was found.
func (h hold[K, V]) remove(hash uint64) {
	inline.Do4(func() {
		if h.slot == inOverflow {
			h.removeFromOverflow(hash)
		} else {
			h.segment.vacate(h.slot, tags.Tag(engine.TagOf(hash)), tick)
		}
		h.table.counters.of(hash).Add(removed)
	})
}

func (h hold[K, V]) release(hash uint64) {
	inline.Do1(func() { h.segment.locks[stripeOf(hash)].Unlock() })
}
