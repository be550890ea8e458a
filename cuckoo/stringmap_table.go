package cuckoo

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/text"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A stringTable is the whole of a StringMap. The engine holds a text.Key for each
// string, and the store holds the text of those that are long.
//
// No method keeps a string that it is given, or lets a user's hash see it, so one
// may be made of bytes that will change.
type stringTable[V any] struct {
	engine.Table[text.Key, V]
	hasher hashing.Hasher[string]
	store  text.Store
}

func newStringTable[V any](source hashing.Source[string], n int) *stringTable[V] {
	t := new(stringTable[V])
	source.DrawQuick(&t.hasher)
	t.Init(capacity.Hint(n, engine.SlotBytes[text.Key, V]()))
	return t
}

// emptied returns a new table with the hash function and capacity of t.
func (t *stringTable[V]) emptied() *stringTable[V] {
	e := &stringTable[V]{hasher: t.hasher}
	e.Init(t.Reserved())
	return e
}

// holds reports whether k is the Key of key, which has a hash.
func (t *stringTable[V]) holds(k text.Key, key string, hash uint64) bool {
	if len(key) <= text.MaxShort {
		return k == text.Short(key)
	}
	return k.Resembles(key, hash) && text.EqualLong(t.store.Peek(k), key)
}

// find returns the hash of key, and its slot or nil. It takes a nil t as empty.
func (t *stringTable[V]) find(key string) (hash uint64, s *engine.Slot[text.Key, V]) {
	inline.Do3(func() {
		switch {
		case t == nil:
		case t.hasher.Quick() && len(key) <= text.MaxShort:
			k := text.Short(key)
			hash = t.hasher.HashShort(k)
			t.Probe(hash, unsafe.Sizeof(*s), true, func(p unsafe.Pointer) bool {
				s = (*engine.Slot[text.Key, V])(p)
				return s.Key == k
			}, func() { s = t.searchShort(k) })
		default:
			hash, s = t.findLong(key)
		}
	})
	return hash, s
}

// findToWrite is find as the first step of a write.
func (t *stringTable[V]) findToWrite(key string) (hash uint64, s *engine.Slot[text.Key, V]) {
	inline.Do4(func() {
		switch {
		case t == nil:
		case t.hasher.Quick():
			t.BeginWrite()
			hash, s = t.find(key)
			t.EndWrite()
		default:
			hash, s = t.findLong(key)
		}
	})
	return hash, s
}

// findLong is find for a long key, or under a user's hash.
func (t *stringTable[V]) findLong(key string) (hash uint64, s *engine.Slot[text.Key, V]) {
	if !t.hasher.Quick() {
		hash = t.hasher.Hash(key)
		return hash, t.search(hash, key)
	}
	hash = t.hasher.HashLong(key)
	t.Probe(hash, unsafe.Sizeof(*s), true, func(p unsafe.Pointer) bool {
		s = (*engine.Slot[text.Key, V])(p)
		return s.Key.Resembles(key, hash) && text.EqualLong(t.store.Peek(s.Key), key)
	}, func() { s = t.search(hash, key) })
	return hash, s
}

// searchShort is search, with no need for the probe to keep the string or its hash.
//
//go:noinline
func (t *stringTable[V]) searchShort(k text.Key) *engine.Slot[text.Key, V] {
	hash := t.hasher.HashShort(k)
	if !t.Rivals(hash) {
		return nil
	}
	return t.Find(hash, func(stored *text.Key) bool { return *stored == k })
}

// search is the rare part of find.
//
//go:noinline
func (t *stringTable[V]) search(hash uint64, key string) *engine.Slot[text.Key, V] {
	if t.hasher.Quick() && !t.Rivals(hash) { // only then has a probe tried one slot
		return nil
	}
	return t.Find(hash, func(k *text.Key) bool { return t.holds(*k, key, hash) })
}

// add stores a key that is absent, and returns the address of its value.
func (t *stringTable[V]) add(hash uint64, key string, value V) *V {
	mustFit(key)
	t.BeginWrite()
	s := t.Add(t, hash, true)
	if len(key) <= text.MaxShort {
		s.Key, s.Value = text.Short(key), value
	} else if s.Key, s.Value = t.store.Add(key, hash), value; t.store.Untidy() {
		t.compact()
	}
	t.EndWrite()
	return &s.Value
}

// admit returns an error if key is too long.
func admit(key string) error {
	if len(key) > text.MaxLen {
		return fmt.Errorf("cuckoo: a StringMap's key has %d bytes; the limit is %d", len(key), text.MaxLen)
	}
	return nil
}

func mustFit(key string) {
	if len(key) > text.MaxLen {
		panic(admit(key))
	}
}

// compact moves text, but no slot.
func (t *stringTable[V]) compact() {
	t.store.Compact(func(key string) *text.Key {
		t.EndWrite() // a user's hash may panic
		_, s := t.find(key)
		t.BeginWrite()
		return &s.Key
	})
}

func (t *stringTable[V]) scan(yield func(text.Key, V) bool) {
	l := t.Loops.Begin(&t.Table)
	defer t.Loops.End(l)
	t.Scan(l, yield)
}

func (t *stringTable[V]) all(yield func(string, V) bool) {
	var b text.Buffer
	t.scan(func(k text.Key, value V) bool {
		if k.Long() {
			return yield(t.store.Lend(k), value)
		}
		return yield(b.String(k), value)
	})
}

// Rehash implements [engine.Keys].
func (t *stringTable[V]) Rehash(run engine.Run[text.Key, V], hashes []uint32) {
	if t.hasher.Quick() {
		hasher, slots := t.hasher.Params, run.Slots[:len(hashes)]
		for i := range hashes {
			k := slots[i].Key
			hash := uint32(hasher.HashShort(k))
			if k.Long() {
				hash = k.Hash()
			}
			hashes[i] = hash
		}
		return
	}
	t.EndWrite() // a user's hash may panic
	var b text.Buffer
	for i := range hashes {
		if k := run.Slots[i].Key; k.Long() {
			hashes[i] = k.Hash()
		} else if run.Occupied(i) {
			hashes[i] = uint32(t.hasher.HashKept(b.String(k)))
		}
	}
	t.BeginWrite()
}

// SlowToRehash implements [engine.Keys].
func (t *stringTable[V]) SlowToRehash() bool { return !t.hasher.Quick() }

// Roomy implements [engine.Keys]. Short keys save far more than it costs.
func (*stringTable[V]) Roomy() bool { return true }
