package cuckoo

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A Map is a bucketized cuckoo hash table that implements [aviary.Dictionary].
//
// The zero value is an empty Map, ready to use. Like a built-in map, a Map that
// has been written to is a reference: a copy of it shares its entries. A nil
// pointer reads as empty.
//
// Writers that overlap are nearly always caught, and panic.
type Map[K comparable, V any] struct {
	t *mapTable[K, V] // nil until the first write
}

// Besides checking the type, this instantiation makes the compiler inline the
// internal packages' helpers here. Only then does it export their bodies to the
// packages that instantiate Map, which would otherwise call each one.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// New returns an empty Map with room for n entries. Like make, it treats
// a negative or excessive n as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	return &Map[K, V]{newMapTable[K, V](new(hashing.Source[K]), n)}
}

// NewWith returns an empty Map, or an error if c.Capacity is negative or too large.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	if err := capacity.Check("cuckoo", c.Capacity, engine.SlotBytes[K, V]()); err != nil {
		return nil, err
	}
	return &Map[K, V]{newMapTable[K, V](new(hashing.NewSource(c.Seed, c.Hash)), c.Capacity)}, nil
}

// Collect returns a Map of the entries of seq. Of those with one key, the last counts.
func Collect[K comparable, V any](seq iter.Seq2[K, V]) *Map[K, V] {
	m := New[K, V](0)
	for key, value := range seq {
		m.Insert(key, value)
	}
	return m
}

// table returns m's table, or nil if m is nil or the zero value.
func (m *Map[K, V]) table() *mapTable[K, V] {
	if m == nil {
		return nil
	}
	return m.t
}

const nilWrite = "cuckoo: write through a nil pointer; make the table with New, NewStringMap or NewSet"

// writable returns m's table, making it if m is the zero value.
func (m *Map[K, V]) writable() *mapTable[K, V] {
	if m == nil {
		panic(nilWrite)
	}
	if m.t == nil {
		m.t = newMapTable[K, V](new(hashing.Source[K]), 0)
	}
	return m.t
}

// Lookup returns the value of key. It reads two buckets at most.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	inline.Do5(func() {
		// This is find's first case with nothing around it. In a large table every
		// instruction counts.
		var slot engine.Slot[K, V]
		if t := m.table(); t != nil && t.hasher.Inline() {
			t.Probe(t.hasher.HashInline(key), unsafe.Sizeof(slot), unsafe.Alignof(slot) >= 4, func(p unsafe.Pointer) bool {
				if s := (*engine.Slot[K, V])(p); s.Key == key {
					value, ok = s.Value, true
					return true
				}
				return false
			}, func() { value, ok = t.lookupAgain(key) })
		} else if unsafe.Sizeof(key) < unsafe.Sizeof("") {
			_, s := t.findWide(key)
			value, ok = valueOf(s)
		} else if _, s := t.find(key); s != nil {
			value, ok = s.Value, true
		}
	})
	return value, ok
}

// Get returns the value of key, or the zero value, like m[key] on a built-in map.
func (m *Map[K, V]) Get(key K) (value V) {
	inline.Do6(func() { value, _ = m.Lookup(key) })
	return value
}

// Contains reports whether key is in m.
func (m *Map[K, V]) Contains(key K) (ok bool) {
	inline.Do6(func() { _, ok = m.Lookup(key) })
	return ok
}

// Insert sets the value of key and returns what it held. It takes constant
// amortized time; the longest that it can take is the regrowth of one segment.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.table()
	if t == nil {
		return m.insertFirst(key, value)
	}
	hash, isNaN := t.hash(key), nan.Is(key)
	t.BeginWrite()
	if !isNaN {
		if s := t.Add(t, hash, false); s != nil {
			s.Key, s.Value = key, value
			t.EndWrite()
			return old, false
		}
	}
	s := t.probe(hash, key)
	if s == nil {
		t.EndWrite()
		t.add(hash, key, value)
		return old, false
	}
	old, s.Key, s.Value = s.Value, key, value
	t.EndWrite()
	return old, true
}

// insertFirst is Insert on the zero Map. Inlined, it would make Insert spill its
// arguments.
//
//go:noinline
func (m *Map[K, V]) insertFirst(key K, value V) (old V, replaced bool) {
	m.writable()
	return m.Insert(key, value)
}

// Ref returns the address of key's value, first inserting the zero value if key
// is absent:
//
//	*m.Ref(word)++
//
// The address is good until the next call that adds, removes or moves an entry,
// which includes Ref itself, Grow and Shrink. So in *m.Ref(a) = f(), f must not
// make such a call. A write after that is safe for memory, and is never seen by a
// key that is inserted later, but it is lost or changes the value of another key.
func (m *Map[K, V]) Ref(key K) (value *V) {
	inline.Do6(func() {
		hash, s := m.table().findToWrite(key)
		if s == nil {
			var zero V
			value = m.add(hash, key, zero)
			return
		}
		if !m.t.hasher.Text() && !m.t.hasher.Inline() {
			s.Key = key // which may be the other zero of a float
		}
		value = &s.Value
	})
	return value
}

// LookupOrInsert returns the value of key and true if key is present. Otherwise it
// inserts value, and returns that and false. It hashes and probes once.
func (m *Map[K, V]) LookupOrInsert(key K, value V) (actual V, found bool) {
	hash, s := m.table().findToWrite(key)
	if s != nil {
		return s.Value, true
	}
	m.add(hash, key, value)
	return value, false
}

// add stores a key that findToWrite did not find.
func (m *Map[K, V]) add(hash uint64, key K, value V) *V {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if m.table() == nil {
		hash = m.writable().hasher.HashKept(key)
	}
	return m.t.add(hash, key, value)
}

// Update sets the value of key to what f returns, given what key holds now. It
// hashes and probes once, where Lookup and Insert would each do so.
//
// If f panics, Update changes nothing. If f changes the Map, its result is
// stored as by an Insert after those changes.
func (m *Map[K, V]) Update(key K, f func(old V, ok bool) V) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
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
		s.Key, s.Value = key, value
	default:
		t.add(hash, key, value)
	}
}

// Delete removes key and returns what it held. It reads two buckets at most,
// and leaves no tombstone.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.table()
	hash, s := t.find(key)
	if s == nil {
		return old, false
	}
	t.BeginWrite()
	old = s.Value
	t.Remove(hash, s)
	t.EndWrite()
	return old, true
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int {
	if m.table() == nil {
		return 0
	}
	return m.t.Len() + m.t.nans.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary].
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if t := m.table(); t != nil {
			t.all(yield)
		}
	}
}

// Keys yields the keys, in the order and by the rules of All.
func (m *Map[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) { m.All()(func(key K, _ V) bool { return yield(key) }) }
}

// Values yields the values, in the order and by the rules of All.
func (m *Map[K, V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) { m.All()(func(_ K, value V) bool { return yield(value) }) }
}

// Clear removes every entry and keeps the storage for reuse.
func (m *Map[K, V]) Clear() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if t := m.table(); t != nil {
		t.BeginWrite()
		t.Clear()
		t.nans.Clear()
		t.EndWrite()
	}
}

// Clone returns a copy of m, with the same capacity and order. Keys and values
// are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if m.table() == nil {
		return new(Map[K, V])
	}
	c := &mapTable[K, V]{hasher: m.t.hasher, nans: m.t.nans.Clone()}
	m.t.CopyTo(&c.Table)
	return &Map[K, V]{c}
}

// Grow makes room for n more entries, as if the Map had been made with a
// capacity of Len()+n. Like New, it treats a negative or excessive n as 0. It
// takes linear time if it has to make room, and constant time otherwise.
func (m *Map[K, V]) Grow(n int) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if n = capacity.Hint(n, engine.SlotBytes[K, V]()); n > 0 {
		t := m.writable()
		t.BeginWrite()
		t.Reserve(t, m.Len()+n)
		t.EndWrite()
	}
}

// Shrink gives back the memory that the present entries do not need, including
// what a capacity or Grow reserved. It takes linear time, and holds the old
// storage until the new is complete.
func (m *Map[K, V]) Shrink() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if t := m.table(); t != nil {
		t.BeginWrite()
		t.Resize(t, t.Len())
		t.EndWrite()
	}
}

// Stats describes m, in time proportional to its segments.
func (m *Map[K, V]) Stats() Stats {
	if m.table() == nil {
		return Stats{}
	}
	stats := Stats(m.t.Stats())
	stats.Len = m.Len()
	stats.Bytes += int(unsafe.Sizeof(*m.t)) + m.t.nans.Bytes()
	return stats
}

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	if m.table() == nil {
		return nil
	}
	return m.t.Check(func(key K) (uint64, *engine.Slot[K, V]) {
		if hash, s := m.t.find(key); s != nil && hash == m.t.hasher.Hash(key) {
			return hash, s
		}
		return 0, nil
	})
}
