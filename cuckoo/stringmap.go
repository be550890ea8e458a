package cuckoo

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/text"
	"github.com/aviary/aviary/internal/tables/engine"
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
// key that is present. The exception is under a Config.Hash of the caller's own,
// which is given a copy.
//
// The zero value is an empty StringMap, ready to use. Like a built-in map, one
// that has been written to is a reference: a copy of it shares its entries. A nil
// pointer reads as empty.
type StringMap[V any] struct {
	t *stringTable[V] // nil until the first write
}

// This also exports the helpers' bodies, as Map's does.
var _ aviary.Dictionary[string, int] = (*StringMap[int])(nil)

// NewStringMap returns an empty StringMap with room for n entries. Like make, it
// treats a negative or excessive n as 0.
func NewStringMap[V any](n int) *StringMap[V] {
	return &StringMap[V]{newStringTable[V](hashing.Source[string]{}, n)}
}

// NewStringMapWith returns an empty StringMap, or an error if c.Capacity is
// negative or too large.
func NewStringMapWith[V any](c Config[string]) (*StringMap[V], error) {
	if err := capacity.Check("cuckoo", c.Capacity, engine.SlotBytes[text.Key, V]()); err != nil {
		return nil, err
	}
	return &StringMap[V]{newStringTable[V](hashing.NewSource(c.Seed, c.Hash), c.Capacity)}, nil
}

// table returns m's table, or nil if m is nil or the zero value.
func (m *StringMap[V]) table() *stringTable[V] {
	if m == nil {
		return nil
	}
	return m.t
}

// writable returns m's table, making it if m is the zero value.
func (m *StringMap[V]) writable() *stringTable[V] {
	if m == nil {
		panic(nilWrite)
	}
	if m.t == nil {
		m.t = newStringTable[V](hashing.Source[string]{}, 0)
	}
	return m.t
}

// Lookup returns the value of key. It reads two buckets at most.
func (m *StringMap[V]) Lookup(key string) (value V, ok bool) {
	inline.Do4(func() {
		if _, s := m.table().find(key); s != nil {
			value, ok = s.Value, true
		}
	})
	return value, ok
}

// Get is like [Map.Get].
func (m *StringMap[V]) Get(key string) (value V) {
	inline.Do5(func() { value, _ = m.Lookup(key) })
	return value
}

// Contains reports whether key is in m.
func (m *StringMap[V]) Contains(key string) (ok bool) {
	inline.Do5(func() { _, ok = m.Lookup(key) })
	return ok
}

// Insert is like [Map.Insert].
func (m *StringMap[V]) Insert(key string, value V) (old V, replaced bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.table()
	if t == nil {
		t = m.writable()
	}
	if len(key) <= text.MaxShort && t.hasher.Quick() {
		k := text.Short(key)
		t.BeginWrite()
		if s := t.Add(t, t.hasher.HashShort(k), false); s != nil {
			s.Key, s.Value = k, value
			t.EndWrite()
			return old, false
		}
		t.EndWrite()
	}
	hash, s := t.findToWrite(key)
	if s != nil {
		old, s.Value = s.Value, value
		return old, true
	}
	t.add(hash, key, value)
	return old, false
}

// Ref is like [Map.Ref].
func (m *StringMap[V]) Ref(key string) (value *V) {
	inline.Do5(func() {
		if hash, s := m.table().findToWrite(key); s != nil {
			value = &s.Value
		} else {
			var zero V
			value = m.add(hash, key, zero)
		}
	})
	return value
}

// LookupOrInsert is like [Map.LookupOrInsert].
func (m *StringMap[V]) LookupOrInsert(key string, value V) (actual V, found bool) {
	hash, s := m.table().findToWrite(key)
	if s != nil {
		return s.Value, true
	}
	m.add(hash, key, value)
	return value, false
}

// add stores a key that findToWrite did not find.
func (m *StringMap[V]) add(hash uint64, key string, value V) *V {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if m.table() == nil {
		hash = m.writable().hasher.Hash(key)
	}
	return m.t.add(hash, key, value)
}

// Update is like [Map.Update].
func (m *StringMap[V]) Update(key string, f func(old V, ok bool) V) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	mustFit(key)
	t := m.writable()
	var value V
	hash, s := t.findToWrite(key)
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
	t := m.table()
	hash, s := t.find(key)
	if s == nil {
		return old, false
	}
	t.BeginWrite()
	old, k := s.Value, s.Key
	t.Remove(hash, s)
	if k.Long() {
		if t.store.Remove(k); t.store.Untidy() {
			t.compact()
		}
	}
	t.EndWrite()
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
	if m.table() == nil {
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
		if t := m.table(); t != nil {
			t.all(yield)
		}
	}
}

// Keys yields the keys, in the order and by the rules of All.
func (m *StringMap[V]) Keys() iter.Seq[string] {
	return func(yield func(string) bool) { m.All()(func(key string, _ V) bool { return yield(key) }) }
}

// Values yields the values, in the order and by the rules of All.
func (m *StringMap[V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) {
		if t := m.table(); t != nil {
			t.scan(func(_ text.Key, value V) bool { return yield(value) })
		}
	}
}

// Clear removes every entry and keeps the storage for reuse, except the chunks
// from which All has yielded a key.
func (m *StringMap[V]) Clear() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if t := m.table(); t != nil {
		t.BeginWrite()
		t.Clear()
		t.store.Clear()
		t.EndWrite()
	}
}

// Clone is like [Map.Clone].
func (m *StringMap[V]) Clone() *StringMap[V] {
	if m.table() == nil {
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
		t.BeginWrite()
		t.Reserve(t, t.Len()+n)
		t.EndWrite()
	}
}

// Shrink is like [Map.Shrink]. It also packs the long keys into new chunks.
func (m *StringMap[V]) Shrink() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.table()
	if t == nil {
		return
	}
	t.BeginWrite()
	t.Resize(t, t.Len())
	old := t.store
	t.store = text.Store{}
	for s := range t.Slots {
		if k := s.Key; k.Long() {
			s.Key = t.store.Add(old.Peek(k), uint64(k.Hash()))
		}
	}
	t.EndWrite()
}

// Stats describes m, in time proportional to its segments and chunks. The bytes
// include the text of the keys.
func (m *StringMap[V]) Stats() Stats {
	if m.table() == nil {
		return Stats{}
	}
	stats := Stats(m.t.Stats())
	stats.Bytes += int(unsafe.Sizeof(*m.t)) + m.t.store.Bytes()
	return stats
}

// check reports the first broken invariant.
func (m *StringMap[V]) check() error {
	t := m.table()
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
