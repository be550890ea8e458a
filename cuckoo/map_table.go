package cuckoo

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/text"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A mapTable is the whole of a Map: the engine, and the hashing and comparing
// that it leaves to its client.
type mapTable[K comparable, V any] struct {
	engine.Table[K, V]
	hasher hashing.Hasher[K]
	nans   nan.List[K, V]
}

func newMapTable[K comparable, V any](source *hashing.Source[K], n int) *mapTable[K, V] {
	t := new(mapTable[K, V])
	source.DrawQuick(&t.hasher)
	t.Init(capacity.Hint(n, engine.SlotBytes[K, V]()))
	return t
}

// emptied returns a new table with the hash function and capacity of t.
func (t *mapTable[K, V]) emptied() *mapTable[K, V] {
	e := &mapTable[K, V]{hasher: t.hasher}
	e.Init(t.Reserved())
	return e
}

// hash returns the hash of a key that is to be kept. Here and in find, the size of K
// leaves in each instantiation only the cases that can occur.
func (t *mapTable[K, V]) hash(key K) (hash uint64) {
	inline.Do3(func() {
		switch {
		case t.hasher.Inline():
			hash = t.hasher.HashInline(key)
		case !t.hasher.Text():
			hash = t.hasher.HashKept(key)
		case len(textOf(key)) <= text.MaxShort:
			hash = t.hasher.HashShort(text.Short(textOf(key)))
		default:
			hash = t.hasher.HashLong(textOf(key))
		}
	})
	return hash
}

// textOf returns a key that is a string.
func textOf[K comparable](key K) string { return *(*string)(unsafe.Pointer(&key)) }

// find returns the hash of key, and its slot or nil. It takes a nil t as empty.
//
// It makes no call for an integer or a short string, and one for any other key. In a large table,
// the fewer the instructions, the more lookups can wait for memory at once.
func (t *mapTable[K, V]) find(key K) (hash uint64, s *engine.Slot[K, V]) {
	inline.Do4(func() {
		switch {
		case t != nil && t.hasher.Inline():
			hash = t.hasher.HashInline(key)
			s = t.probe(hash, key)
		case t == nil || !t.hasher.Text():
			hash, s = t.findWide(key)
		case len(textOf(key)) <= text.MaxShort:
			hash = t.hasher.HashShort(text.Short(textOf(key)))
			t.Probe(hash, unsafe.Sizeof(*s), true, func(p unsafe.Pointer) bool {
				s = (*engine.Slot[K, V])(p)
				return text.EqualShort(textOf(s.Key), textOf(key))
			}, func() { s = t.search(hash, key) })
		default:
			hash, s = t.findLong(key)
		}
	})
	return hash, s
}

// findToWrite is find for a key that is to be kept if it is absent.
func (t *mapTable[K, V]) findToWrite(key K) (hash uint64, s *engine.Slot[K, V]) {
	inline.Do5(func() {
		if t == nil || !t.hasher.Inline() && !t.hasher.Text() {
			hash, s = t.findWideToWrite(key)
			return
		}
		t.BeginWrite()
		hash, s = t.find(key)
		t.EndWrite()
	})
	return hash, s
}

// findWideToWrite is findToWrite for any key.
//
//go:noinline
func (t *mapTable[K, V]) findWideToWrite(key K) (hash uint64, s *engine.Slot[K, V]) {
	if nan.Is(key) || t == nil {
		return 0, nil
	}
	hash = t.hasher.HashKept(key)
	t.BeginWrite()
	s = t.probe(hash, key)
	t.EndWrite()
	return hash, s
}

// findLong is find for a long string.
func (t *mapTable[K, V]) findLong(key K) (hash uint64, s *engine.Slot[K, V]) {
	hash = t.hasher.HashLong(textOf(key))
	t.Probe(hash, unsafe.Sizeof(*s), true, func(p unsafe.Pointer) bool {
		s = (*engine.Slot[K, V])(p)
		return text.EqualLong(textOf(s.Key), textOf(key))
	}, func() { s = t.search(hash, key) })
	return hash, s
}

// findWide is find for any key.
//
//go:noinline
func (t *mapTable[K, V]) findWide(key K) (uint64, *engine.Slot[K, V]) {
	if t == nil {
		_ = nan.Is(key) // panics on an unhashable key, as a nil map does
		return 0, nil
	}
	hash := t.hasher.HashWide(key)
	return hash, t.probe(hash, key)
}

// probe is find, given the hash.
func (t *mapTable[K, V]) probe(hash uint64, key K) (s *engine.Slot[K, V]) {
	inline.Do3(func() {
		t.Probe(hash, unsafe.Sizeof(*s), unsafe.Alignof(*s) >= 4, func(p unsafe.Pointer) bool {
			s = (*engine.Slot[K, V])(p)
			return s.Key == key
		}, func() { s = t.search(hash, key) })
	})
	return s
}

// search is the rare part of a probe, whose one try has failed.
//
//go:noinline
func (t *mapTable[K, V]) search(hash uint64, key K) *engine.Slot[K, V] {
	if !t.Rivals(hash) {
		return nil
	}
	return t.Find(hash, func(k *K) bool { return *k == key })
}

// lookupAgain is search for an integer, whose hash costs less to compute again than
// to keep.
//
//go:noinline
func (t *mapTable[K, V]) lookupAgain(key K) (V, bool) {
	return valueOf(t.search(t.hasher.HashInline(key), key))
}

// add stores a key that is absent, and returns the address of its value.
func (t *mapTable[K, V]) add(hash uint64, key K, value V) *V {
	if nan.Is(key) {
		return t.nans.Add(key, value)
	}
	t.BeginWrite()
	s := t.Add(t, hash, true)
	s.Key, s.Value = key, value
	t.EndWrite()
	return &s.Value
}

func (t *mapTable[K, V]) all(yield func(K, V) bool) {
	l := t.Loops.Begin(&t.Table)
	defer t.Loops.End(l)
	if t.Scan(l, yield) {
		t.nans.Finish(l, yield)
	}
}

// Rehash implements [engine.Keys].
func (t *mapTable[K, V]) Rehash(run engine.Run[K, V], hashes []uint32) {
	if t.hasher.Inline() {
		hasher, slots := t.hasher, run.Slots[:len(hashes)]
		for i := range hashes {
			hashes[i] = uint32(hasher.HashInline(slots[i].Key))
		}
		return
	}
	t.EndWrite() // a user's hash may panic
	for i := range hashes {
		if run.Occupied(i) {
			hashes[i] = uint32(t.hasher.HashKept(run.Slots[i].Key))
		}
	}
	t.BeginWrite()
}

// SlowToRehash implements [engine.Keys].
func (t *mapTable[K, V]) SlowToRehash() bool { return true }

// Roomy implements [engine.Keys].
func (*mapTable[K, V]) Roomy() bool { return false }
