package cuckoo

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/capacity"
	"github.com/aviary/aviary/internal/engine"
	"github.com/aviary/aviary/internal/hashing"
	"github.com/aviary/aviary/internal/inline"
	"github.com/aviary/aviary/internal/invariant"
	"github.com/aviary/aviary/internal/text"
)

// A StringMap is like a Map[string, V], but copies its keys into storage of its
// own, where the collector need not look. It implements [aviary.Dictionary].
//
// A key of up to 15 bytes is kept in its slot. Longer ones are packed in chunks,
// which under any churn take no more than twice the text of the keys present, plus
// 128 KiB. A capacity reserves slots, not chunks.
//
// Any bytes are a key, up to 1 GiB of them. A method that would insert a longer key
// panics and changes nothing.
//
// No method keeps its argument, and those that take bytes allocate nothing for a
// key that is present. The exception is under a Config.Hash, which is free to keep
// what it is given, and so is given a copy.
//
// The zero value is an empty StringMap, ready to use. Like a built-in map, one
// that has been written to is a reference: a copy of it shares its entries.
type StringMap[V any] struct {
	t *stringTable[V] // nil until the first write
}

// This also exports the helpers' bodies, as Map's does.
var _ aviary.Dictionary[string, int] = (*StringMap[int])(nil)

// NewStringMap returns an empty StringMap with room for n entries. Like make, it
// treats a negative or absurd n as 0.
func NewStringMap[V any](n int) *StringMap[V] {
	return &StringMap[V]{newStringTable[V](hashing.Source[string]{}, n)}
}

// NewStringMapWith returns an empty StringMap, or an error if c.Capacity is
// negative or absurd.
func NewStringMapWith[V any](c Config[string]) (*StringMap[V], error) {
	if err := capacity.Check("cuckoo", c.Capacity, engine.SlotBytes[text.Key, V]()); err != nil {
		return nil, err
	}
	return &StringMap[V]{newStringTable[V](hashing.NewSource(c.Seed, c.Hash), c.Capacity)}, nil
}

// writable returns m's table, making it if m is the zero value.
func (m *StringMap[V]) writable() *stringTable[V] {
	if m.t == nil {
		m.t = newStringTable[V](hashing.Source[string]{}, 0)
	}
	return m.t
}

// Lookup returns the value of key. It reads two buckets at most.
func (m *StringMap[V]) Lookup(key string) (value V, ok bool) {
	inline.Do4(func() {
		if _, s := m.t.find(key); s != nil {
			value, ok = s.Value, true
		}
	})
	return value, ok
}

// Insert is like [Map.Insert].
func (m *StringMap[V]) Insert(key string, value V) (old V, replaced bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.writable()
	if len(key) <= text.MaxShort && t.hasher.Quick() {
		k := text.Short(key)
		if s := t.Add(t, t.hasher.HashShort(k), false); s != nil {
			s.Key, s.Value = k, value
			return old, false
		}
	}
	hash, s := t.find(key)
	if s != nil {
		old, s.Value = s.Value, value
		return old, true
	}
	t.add(hash, key, value)
	return old, false
}

// Ref is like [Map.Ref].
func (m *StringMap[V]) Ref(key string) (value *V) {
	inline.Do4(func() {
		if hash, s := m.t.find(key); s != nil {
			value = &s.Value
		} else {
			value = m.addZero(hash, key)
		}
	})
	return value
}

// addZero is Ref for a key that find did not find.
func (m *StringMap[V]) addZero(hash uint64, key string) *V {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if m.t == nil {
		hash = m.writable().hash(key)
	}
	var zero V
	return m.t.add(hash, key, zero)
}

// Update is like [Map.Update].
func (m *StringMap[V]) Update(key string, f func(old V, ok bool) V) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	mustFit(key)
	t := m.writable()
	var value V
	hash, s := t.find(key)
	if s != nil {
		value = s.Value
	}
	version := t.Version()
	switch value = f(value, s != nil); {
	case m.t != t || t.Version() != version:
		m.Insert(key, value)
	case s != nil:
		s.Value = value
	default:
		t.add(hash, key, value)
	}
}

// Delete removes key and returns what it held. It takes constant amortized time:
// now and then it moves the long keys out of a chunk that is nearly half unused.
func (m *StringMap[V]) Delete(key string) (old V, deleted bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.t
	hash, s := t.find(key)
	if s == nil {
		return old, false
	}
	old, k := s.Value, s.Key
	t.Remove(hash, s)
	if k.Long() {
		if t.store.Remove(k); t.store.Untidy() {
			t.compact()
		}
	}
	return old, true
}

// asString is for the methods, none of which keeps its argument.
func asString(b []byte) string { return *(*string)(unsafe.Pointer(&b)) }

// LookupBytes is Lookup(string(key)), without the copy.
func (m *StringMap[V]) LookupBytes(key []byte) (V, bool) { return m.Lookup(asString(key)) }

// InsertBytes is Insert(string(key), value), without the copy.
func (m *StringMap[V]) InsertBytes(key []byte, value V) (old V, replaced bool) {
	return m.Insert(asString(key), value)
}

// RefBytes is Ref(string(key)), without the copy.
func (m *StringMap[V]) RefBytes(key []byte) *V { return m.Ref(asString(key)) }

// DeleteBytes is Delete(string(key)), without the copy.
func (m *StringMap[V]) DeleteBytes(key []byte) (old V, deleted bool) { return m.Delete(asString(key)) }

// Len returns the number of entries.
func (m *StringMap[V]) Len() int {
	if m.t == nil {
		return 0
	}
	return m.t.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary].
//
// The keys are ordinary strings, which stay valid whatever happens to m. Short
// ones are copied, hundreds to an allocation, and long ones share m's chunks. So a
// key that is kept can hold up to 64 KiB from the collector; [strings.Clone] it to
// keep just its own bytes.
func (m *StringMap[V]) All() iter.Seq2[string, V] {
	return func(yield func(string, V) bool) {
		if m.t != nil {
			m.t.all(yield)
		}
	}
}

// Clear removes every entry and keeps the storage for reuse, except the chunks
// from which All has yielded a key.
func (m *StringMap[V]) Clear() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if m.t != nil {
		m.t.Clear()
		m.t.store.Clear()
	}
}

// Clone is like [Map.Clone].
func (m *StringMap[V]) Clone() *StringMap[V] {
	if m.t == nil {
		return new(StringMap[V])
	}
	c := &stringTable[V]{hasher: m.t.hasher, store: m.t.store.Clone()}
	m.t.CopyTo(&c.Table)
	return &StringMap[V]{c}
}

// Grow is like [Map.Grow].
func (m *StringMap[V]) Grow(n int) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if n = capacity.Hint(n, engine.SlotBytes[text.Key, V]()); n > 0 {
		t := m.writable()
		t.Reserve(t, t.Len()+n)
	}
}

// Shrink is like [Map.Shrink]. It also packs the long keys into new chunks.
func (m *StringMap[V]) Shrink() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.t
	if t == nil {
		return
	}
	t.Resize(t, t.Len())
	old := t.store
	t.store = text.Store{}
	for s := range t.Slots {
		if k := s.Key; k.Long() {
			s.Key = t.store.Add(old.Peek(k), uint64(k.Hash()))
		}
	}
}

// Stats describes m, in time proportional to its segments and chunks. The bytes
// include the text of the keys.
func (m *StringMap[V]) Stats() Stats {
	if m.t == nil {
		return Stats{}
	}
	stats := Stats(m.t.Stats())
	stats.Bytes += int(unsafe.Sizeof(*m.t)) + m.t.store.Bytes()
	return stats
}

// check reports the first broken invariant.
func (m *StringMap[V]) check() error {
	t := m.t
	if t == nil {
		return nil
	}
	var long []text.Key
	var b text.Buffer
	err := t.Check(func(k text.Key) (uint64, *engine.Slot[text.Key, V]) {
		var key string
		if k.Long() {
			key, long = t.store.Peek(k), append(long, k)
		} else {
			key = b.String(k)
		}
		return t.find(key)
	})
	if err != nil {
		return err
	}
	return t.store.Check(long)
}
