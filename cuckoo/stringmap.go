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
	t *stringMapTable[V] // nil until the first write
}

// A stringMapTable has its type only so that one kind of StringMap cannot be converted to
// another. The field has a name, or each kind would get its own wrapper for every method.
type stringMapTable[V any] struct{ table stringTable }

func stringMapTableOf[V any](t *stringTable) *stringMapTable[V] {
	return (*stringMapTable[V])(unsafe.Pointer(t))
}

var _ aviary.Dictionary[string, int] = (*StringMap[int])(nil)

// A stringSlot holds one entry. Its address is that of its value.
type stringSlot[V any] struct {
	value V
	key   text.Key
}

// stringSlotType describes a StringMap's slots to the engine.
//
//go:noinline
func stringSlotType[V any]() *engine.Type {
	if typ := engine.TypeOf((*stringSlot[V])(nil)); typ != nil {
		return typ
	}
	return engine.Define[stringSlot[V]](newStringType())
}

// NewStringMap returns an empty StringMap with room for n entries. Like make, it
// treats a negative or excessive n as 0.
func NewStringMap[V any](n int) *StringMap[V] {
	return &StringMap[V]{stringMapTableOf[V](newStringTable(stringSlotType[V](), n))}
}

// NewStringMapWith returns an empty StringMap, or an error if c.Capacity is
// negative or too large.
func NewStringMapWith[V any](c Config[string]) (*StringMap[V], error) {
	t, err := newStringTableWith(stringSlotType[V](), c)
	if err != nil {
		return nil, err
	}
	return &StringMap[V]{stringMapTableOf[V](t)}, nil
}

// table returns m's table, or nil if m is nil or the zero value.
func (m *StringMap[V]) table() *stringTable {
	if m == nil {
		return nil
	}
	return (*stringTable)(unsafe.Pointer(m.t))
}

// writable returns m's table, making it if m is the zero value.
//
//go:noinline
func (m *StringMap[V]) writable() *stringTable {
	if m == nil {
		panic(nilWrite)
	}
	if m.t == nil {
		m.t = NewStringMap[V](0).t
	}
	return &m.t.table
}

// Lookup returns the value of key. It reads two buckets at most.
func (m *StringMap[V]) Lookup(key string) (value V, ok bool) {
	inline.Do3(func() {
		if _, p := m.table().findInline(key, unsafe.Sizeof(stringSlot[V]{})); p != nil {
			value, ok = *(*V)(p), true
		}
	})
	return value, ok
}

// Get is like [Map.Get].
func (m *StringMap[V]) Get(key string) V {
	value, _ := m.Lookup(key)
	return value
}

// Contains reports whether key is in m.
func (m *StringMap[V]) Contains(key string) bool {
	_, p := m.table().find(key, unsafe.Sizeof(stringSlot[V]{}))
	return p != nil
}

// Insert is like [Map.Insert].
func (m *StringMap[V]) Insert(key string, value V) (old V, replaced bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	var hash uint64
	var s *stringSlot[V]
	if t := m.table(); len(key) <= text.MaxShort && t != nil && t.Hash.Method() == hashing.ByText {
		k := text.Short(key)
		hash = t.Hash.Short(k)
		p, spare := t.Seize(hash)
		if s = (*stringSlot[V])(p); spare != nil {
			if spare != p {
				*(*stringSlot[V])(spare) = *s
			}
			s.key, s.value = k, value
			return old, false
		}
		if s == nil || s.key != k {
			s = (*stringSlot[V])(t.search(hash, key, p))
		}
	} else {
		hash, s = m.findToWrite(key)
	}
	if s == nil {
		m.add(hash, key, value)
		return old, false
	}
	old, s.value = s.value, value
	return old, true
}

// findToWrite returns the hash of key, and its slot or nil, as the first step of a write.
func (m *StringMap[V]) findToWrite(key string) (hash uint64, s *stringSlot[V]) {
	inline.Do1(func() {
		var p unsafe.Pointer
		if t := m.table(); t != nil && t.Hash.Method() == hashing.ByText {
			t.BeginWrite()
			hash, p = t.find(key, unsafe.Sizeof(*s))
			t.EndWrite()
		} else { // a user's hash may panic
			hash, p = m.writable().find(key, unsafe.Sizeof(*s))
		}
		s = (*stringSlot[V])(p)
	})
	return hash, s
}

// add stores a key that findToWrite did not find, and returns the address of its value.
//
//go:noinline
func (m *StringMap[V]) add(hash uint64, key string, value V) *V {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	p := (*V)(m.table().add(hash, key))
	*p = value
	m.table().tidy()
	return p
}

// Ref is like [Map.Ref].
func (m *StringMap[V]) Ref(key string) (value *V) {
	inline.Do3(func() {
		var hash uint64
		var p unsafe.Pointer
		if t := m.table(); t != nil && t.Hash.Method() == hashing.ByText {
			t.BeginWrite()
			hash, p = t.findInline(key, unsafe.Sizeof(stringSlot[V]{}))
			t.EndWrite()
		} else { // a user's hash may panic
			hash, p = m.writable().find(key, unsafe.Sizeof(stringSlot[V]{}))
		}
		if value = (*V)(p); p == nil {
			value = m.add(hash, key, stringSlot[V]{}.value)
		}
	})
	return value
}

// LookupRef is like [Map.LookupRef].
func (m *StringMap[V]) LookupRef(key string) *V {
	_, p := m.table().find(key, unsafe.Sizeof(stringSlot[V]{}))
	return (*V)(p)
}

// LookupOrInsert is like [Map.LookupOrInsert].
func (m *StringMap[V]) LookupOrInsert(key string, value V) (actual V, found bool) {
	hash, s := m.findToWrite(key)
	if s != nil {
		return s.value, true
	}
	m.add(hash, key, value)
	return value, false
}

// Update is like [Map.Update].
func (m *StringMap[V]) Update(key string, f func(old V, ok bool) V) {
	mustFit(key)
	var value V
	hash, s := m.findToWrite(key)
	if s != nil {
		value = s.value
	}
	t := m.table()
	version := t.Version()
	switch value = f(value, s != nil); {
	case m.table() != t || t.Version() != version:
		m.Insert(key, value)
	case s != nil:
		s.value = value
	default:
		m.add(hash, key, value)
	}
}

// Delete removes key and returns what it held. It takes constant amortized time:
// now and then it moves the long keys out of a chunk that is nearly half unused.
func (m *StringMap[V]) Delete(key string) (old V, deleted bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.table()
	hash, p := t.find(key, unsafe.Sizeof(stringSlot[V]{}))
	if p == nil {
		return old, false
	}
	old, *(*V)(p) = *(*V)(p), old
	t.remove(hash, p)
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
func (m *StringMap[V]) Len() int { return m.table().engine().Len() }

// All yields every entry, by the rules of [aviary.Dictionary].
//
// The keys are ordinary strings, which stay valid whatever happens to m. Short
// ones are copied, hundreds to an allocation, and long ones share m's chunks. So a
// key that is kept can hold up to 64 KiB from the collector; [strings.Clone] it to
// keep just its own bytes.
func (m *StringMap[V]) All() iter.Seq2[string, V] {
	return func(yield func(string, V) bool) {
		t, b := m.table(), text.Buffer{}
		t.engine().All(func(p unsafe.Pointer) bool { return yield(t.lend((*stringSlot[V])(p).key, &b), *(*V)(p)) })
	}
}

// Keys yields the keys, in the order and by the rules of All.
func (m *StringMap[V]) Keys() iter.Seq[string] {
	return func(yield func(string) bool) { m.All()(func(key string, _ V) bool { return yield(key) }) }
}

// Values yields the values, in the order and by the rules of All.
func (m *StringMap[V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) {
		m.table().engine().All(func(p unsafe.Pointer) bool { return yield(*(*V)(p)) })
	}
}

// Sample is like [Map.Sample], and its keys are like those of All.
func (m *StringMap[V]) Sample(n int) iter.Seq2[string, V] {
	return func(yield func(string, V) bool) {
		t, b := m.table(), text.Buffer{}
		t.engine().Sample(n, func(p unsafe.Pointer) bool { return yield(t.lend((*stringSlot[V])(p).key, &b), *(*V)(p)) })
	}
}

// Clear removes every entry and keeps the storage for reuse, except the chunks
// from which All has yielded a key.
func (m *StringMap[V]) Clear() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.table().clear()
}

// Clone is like [Map.Clone].
func (m *StringMap[V]) Clone() *StringMap[V] {
	return &StringMap[V]{stringMapTableOf[V](m.table().clone())}
}

// Grow is like [Map.Grow].
func (m *StringMap[V]) Grow(n int) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if capacity.Hint(n, unsafe.Sizeof(stringSlot[V]{})+1) > 0 {
		m.writable().Reserve(n)
	}
}

// Shrink is like [Map.Shrink]. It also packs the long keys into new chunks.
func (m *StringMap[V]) Shrink() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.table().shrink()
}

// Stats describes m, in time proportional to its chunks. The bytes include the text of
// the keys.
func (m *StringMap[V]) Stats() Stats { return m.table().stats() }

// check reports the first broken invariant.
func (m *StringMap[V]) check() error { return m.table().check() }
