package concurrent

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/base/text"
	"github.com/aviary/aviary/internal/tables/engine"
)

// Lookup returns the value of key. It takes no lock and writes nothing that is
// shared, and neither growth nor a callback delays it.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	inline.Do5(func() {
		c := m.core()
		if c == nil {
			_ = nan.Is(key) // panics on an unhashable key, as a nil map does
		} else if t := c.table.Load(); unsafe.Sizeof(key) <= 8 && t.hasher.Method() == hashing.ByWord {
			hash, s := t.hasher.Word(hashing.WordOf(key)), t.lone
			if s == nil {
				s = t.segmentOf(hash)
			}
			value, ok = probe(s, t.mask, hash, func(k K) bool { return k == key }, func() (V, bool) { return settle[K, V](t, key) })
		} else {
			value, ok = lookupAny[K, V](t, key)
		}
	})
	return value, ok
}

// Get returns the value of key, or the zero value if it is absent.
func (m *Map[K, V]) Get(key K) V {
	value, _ := m.Lookup(key)
	return value
}

// Contains reports whether key is present.
func (m *Map[K, V]) Contains(key K) bool {
	_, ok := m.Lookup(key)
	return ok
}

// lookupAny is Lookup for any key and table. The size of K leaves in each instantiation only the
// cases that can occur.
//
//go:noinline
func lookupAny[K comparable, V any](t *table, key K) (value V, ok bool) {
	var hash uint64
	switch {
	case unsafe.Sizeof(key) != unsafe.Sizeof("") || t.hasher.Method() != hashing.ByText:
		hash = hashOf(&t.hasher, key)
	case len(textOf(&key)) <= text.MaxShort:
		hash = t.hasher.Short(text.Short(textOf(&key)))
	default:
		hash = t.hasher.Long(textOf(&key))
	}
	return probe(t.segmentOf(hash), t.mask, hash, func(k K) bool {
		switch {
		case unsafe.Sizeof(key) != unsafe.Sizeof("") || t.hasher.Method() != hashing.ByText:
			return k == key
		case len(textOf(&key)) <= text.MaxShort:
			return text.EqualShort(textOf(&k), textOf(&key))
		}
		return text.EqualLong(textOf(&k), textOf(&key))
	}, func() (V, bool) { return read[K, V](t, hash, key) })
}

// probe is the quick way to look up a key, with no loop and no call. It tries the
// first slot whose tag matches, and asks is whether that has the key. All but a few
// times in a hundred that settles it. Otherwise probe returns what unsettled does.
// The mask is that of the directory, and says how far off the slots are likely to be.
//
// Where atomic loads are calls, the literal is too large to inline, and nothing is inlined into it. To
// keep the copy of a slot on the stack even there, it passes the key by value and spells out newRoom.
func probe[K comparable, V any](s *segment, mask uintptr, hash uint64, is func(K) bool, unsettled func() (V, bool)) (value V, ok bool) {
	inline.Do4(func() {
		tag := engine.TagOf(hash)
		version, size := s.version(stripeOf(hash)), unsafe.Sizeof(entry[K, V]{})
		if size > maxInline {
			size = wordBytes
		}
		step()
		v := version.Load() &^ (torn | spilled) // with either flag, the checks below fail
		step()

		i := s.Home(hash)
		b := i / tags.PerWord
		w := s.Load(b)
		step()
		// In a table too large for the cache, the processor can guess that the key is
		// at home, and fetch that slot while the tags are on their way.
		if mask < homeSegments || w.At(i) != tags.Tag(tag) {
			match := w.MatchPattern(tag)
			if match == 0 {
				b = s.Other(b, tag)
				match = s.Load(b).MatchPattern(tag)
				step()
				if match == 0 {
					if version.Load() != v {
						value, ok = unsettled()
					}
					return
				}
			}
			if i = b * tags.PerWord; mask != 0 && size-1 < 32 {
				cpu.Touch(unsafe.Add(s.slots, uintptr(i)*size))
				cpu.Touch(unsafe.Add(s.slots, uintptr(i+tags.PerWord/2)*size))
			}
			i += match.First()
		}

		var room unsafe.Pointer
		if unsafe.Sizeof(entry[K, V]{}) > maxInline {
			room = unsafe.Pointer(new(*entry[K, V]))
		} else {
			room = unsafe.Pointer(new(entry[K, V]))
		}
		peek[K, V](s.layout, room, unsafe.Add(s.slots, uintptr(i)*size))
		if e := entryIn[K, V](room); version.Load() == v && is(e.key) {
			value, ok = e.value, true
		} else {
			value, ok = unsettled()
		}
	})
	return value, ok
}

// settle is read for a key whose hash costs less to compute again than to keep.
//
//go:noinline
func settle[K comparable, V any](t *table, key K) (V, bool) {
	return read[K, V](t, hashing.Of(&t.hasher, key), key)
}

// read is the whole of a lookup.
//
//go:noinline
func read[K comparable, V any](t *table, hash uint64, key K) (value V, ok bool) {
	room, s := newRoom[K, V](), t.segmentOf(hash)
	if s.read(hash, func(slot unsafe.Pointer) { s.peek(room, slot) }, func() bool { return entryIn[K, V](room).key == key }) {
		return entryIn[K, V](room).value, true
	}
	return value, false
}

// read has peek copy each slot that may have the key with a hash, until is reports true of a
// copy. If a writer interferes it starts again.
func (s *segment) read(hash uint64, peek func(slot unsafe.Pointer), is func() bool) bool {
	tag, version := engine.TagOf(hash), s.version(stripeOf(hash))
retry:
	for tries := 0; ; tries++ {
		backOff(tries)
		v, b := version.Load()&^torn, s.First(hash)
		for range 2 {
			step()
			for match := s.Load(b).MatchPattern(tag); match != 0; match = match.Rest() {
				if peek(s.slot(b*tags.PerWord + match.First())); version.Load() != v {
					continue retry
				}
				if is() {
					return true
				}
			}
			b = s.Other(b, tag)
		}
		if step(); version.Load() == v { // or else the key may have moved behind our back
			return v&spilled != 0 && s.findInOverflow(hash, func(slot unsafe.Pointer) bool {
				peek(slot)
				return is()
			}) != nil
		}
	}
}
