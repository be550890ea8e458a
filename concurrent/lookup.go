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
		t := m.readable()
		if unsafe.Sizeof(key) <= 8 && t != nil && t.hasher.Method() == hashing.ByWord {
			value, ok = t.probe(t.hasher.Word(hashing.WordOf(key)), func(k *K) bool { return *k == key }, func() (V, bool) { return t.lookupAgain(key) })
		} else {
			value, ok = t.lookupWide(key)
		}
	})
	return value, ok
}

// lookupWide is Lookup for a key that is not an integer, or a nil t. The size of K
// leaves in each instantiation only the cases that can occur.
//
//go:noinline
func (t *table[K, V]) lookupWide(key K) (V, bool) {
	switch {
	case t == nil:
		_ = nan.Is(key) // panics on an unhashable key, as a nil map does
		return *new(V), false
	case unsafe.Sizeof(key) != unsafe.Sizeof("") || t.hasher.Method() != hashing.ByText:
		hash := t.hash(key)
		return t.probe(hash, func(k *K) bool { return *k == key }, func() (V, bool) { return t.settle(hash, key) })
	case len(textOf(&key)) <= text.MaxShort:
		hash := t.hasher.Short(text.Short(textOf(&key)))
		return t.probe(hash, func(k *K) bool { return text.EqualShort(textOf(k), textOf(&key)) }, func() (V, bool) { return t.settle(hash, key) })
	}
	hash := t.hasher.Long(textOf(&key))
	return t.probe(hash, func(k *K) bool { return text.EqualLong(textOf(k), textOf(&key)) }, func() (V, bool) { return t.settle(hash, key) })
}

// textOf returns a key that is a string.
func textOf[K comparable](key *K) string { return *(*string)(unsafe.Pointer(key)) }

// probe is the quick way to look up a key, with no loop and no call. It tries the
// first slot whose tag matches, and asks is whether that has the key. All but a few
// times in a hundred that settles it. Otherwise probe returns what unsettled does.
func (t *table[K, V]) probe(hash uint64, is func(*K) bool, unsettled func() (V, bool)) (value V, ok bool) {
	inline.Do4(func() {
		s, tag := t.segmentOf(hash), engine.TagOf(hash)
		version := &s.versions[stripeOf(hash)]
		step()
		v := version.Load() &^ (torn | spilled) // with either flag, the checks below fail
		step()

		i := s.Home(hash)
		b := i / tags.PerWord
		w := s.Load(b)
		step()
		// In a table too large for the cache, the processor can guess that the key is
		// at home, and fetch that slot while the tags are on their way.
		if t.mask < homeSegments || w.At(i) != tags.Tag(tag) {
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
			if i = b * tags.PerWord; t.mask != 0 && slotBytes[K, V]()-1 < 32 {
				cpu.Touch(s.slot(i))
				cpu.Touch(s.slot(i + tags.PerWord/2))
			}
			i += match.First()
		}

		var room entry[K, V]
		if e := s.peek(i, &room); version.Load() == v && is(&e.key) {
			value, ok = e.value, true
		} else {
			value, ok = unsettled()
		}
	})
	return value, ok
}

// lookupAgain is settle for an integer, whose hash costs less to compute again than
// to keep.
//
//go:noinline
func (t *table[K, V]) lookupAgain(key K) (V, bool) {
	return t.settle(t.hasher.Word(hashing.WordOf(key)), key)
}

//go:noinline
func (t *table[K, V]) settle(hash uint64, key K) (value V, ok bool) {
	var room entry[K, V]
	if e := t.segmentOf(hash).read(hash, key, &room); e != nil {
		return e.value, true
	}
	return value, false
}

// read is the whole of a lookup. It returns key's entry, perhaps as a copy in room,
// or nil.
func (s *segment[K, V]) read(hash uint64, key K, room *entry[K, V]) *entry[K, V] {
	tag, version := engine.TagOf(hash), &s.versions[stripeOf(hash)]
retry:
	for tries := 0; ; tries++ {
		backOff(tries)
		v, b := version.Load()&^torn, s.First(hash)
		for range 2 {
			step()
			for match := s.Load(b).MatchPattern(tag); match != 0; match = match.Rest() {
				e := s.peek(b*tags.PerWord+match.First(), room)
				if version.Load() != v {
					continue retry
				}
				if e.key == key {
					return e
				}
			}
			b = s.Other(b, tag)
		}
		step()
		switch {
		case version.Load() != v: // the key may have moved behind our back
		case v&spilled != 0:
			return s.overflow.Load().find(hash, key)
		default:
			return nil
		}
	}
}
