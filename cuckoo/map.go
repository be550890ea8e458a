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
// pointer reads as empty. Decoding JSON's null gives a Map a new, empty table with
// the same Config, and leaves its copies alone.
//
// Writers that overlap are nearly always caught, and panic.
type Map[K comparable, V any] struct {
	t *mapTable[K, V] // nil until the first write
}

// A mapTable has its types only so that one kind of Map cannot be converted to another.
type mapTable[K comparable, V any] engine.Table

// Besides checking the type, this instantiation makes the compiler inline the
// internal packages' helpers here. Only then does it export their bodies to the
// packages that instantiate Map, which would otherwise call each one.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// New returns an empty Map with room for n entries. Like make, it treats
// a negative or excessive n as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	return &Map[K, V]{(*mapTable[K, V])(engine.New(slotType[K, V](), n))}
}

// NewWith returns an empty Map, or an error if c.Capacity is negative or too large.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	typ := slotType[K, V]()
	if err := capacity.Check("cuckoo", c.Capacity, typ.EntryBytes()); err != nil {
		return nil, err
	}
	t := &engine.Table{Hash: functionOf(c)}
	t.Init(typ, c.Capacity)
	return &Map[K, V]{(*mapTable[K, V])(t)}, nil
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
func (m *Map[K, V]) table() *engine.Table {
	if m == nil {
		return nil
	}
	return (*engine.Table)(m.t)
}

const nilWrite = "cuckoo: write through a nil pointer; make the table with New, NewStringMap or NewSet"

// writable returns m's table, making it if m is the zero value.
//
//go:noinline
func (m *Map[K, V]) writable() *engine.Table {
	if m == nil {
		panic(nilWrite)
	}
	if m.t == nil {
		m.t = New[K, V](0).t
	}
	return m.table()
}

// Get returns the value of key, or the zero value, like m[key] on a built-in map.
func (m *Map[K, V]) Get(key K) (value V) {
	inline.Do4(func() { value, _ = m.Lookup(key) })
	return value
}

// Contains reports whether key is in m.
func (m *Map[K, V]) Contains(key K) (ok bool) {
	inline.Do4(func() { _, ok = m.Lookup(key) })
	return ok
}

// Insert sets the value of key and returns what it held. It takes constant
// amortized time; the longest that it can take is a pass over one block.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	inline.Do1(func() {
		var hash uint64
		t := m.table()
		switch {
		case unsafe.Sizeof(key) <= 8 && t != nil && t.Hash.Method() == hashing.ByWord && !invariant.Enabled:
			hash = t.Hash.Word(hashing.WordOf(key))
		case unsafe.Sizeof(key) == unsafe.Sizeof("") && unsafe.Alignof(key) == unsafe.Alignof("") && t != nil && t.Hash.Method() == hashing.ByText && !t.Keeps() && !invariant.Enabled:
			hash = t.Hash.Text(*(*string)(unsafe.Pointer(&key)))
		default:
			old, replaced = m.insert(key, value)
			return
		}
		p, spare := t.Seize(hash)
		s := (*slot[K, V])(p)
		if spare == nil {
			old, replaced = store(t, hash, key, value, s)
			return
		}
		if spare != p {
			*(*slot[K, V])(spare) = *s
		}
		s.key, s.value = key, value
	})
	return old, replaced
}

// insert is Insert for any key.
//
//go:noinline
func (m *Map[K, V]) insert(key K, value V) (old V, replaced bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t, hash := m.hashToWrite(key)
	if nan.Is(key) {
		m.add(hash, key).value = value
		return old, false
	}
	p, claimed := t.Claim(hash)
	s := (*slot[K, V])(p)
	if !claimed {
		return store(t, hash, key, value, s)
	}
	s.key, s.value = key, value
	return old, false
}

// store is the rest of an Insert that may be an overwrite. It is given the likeliest slot of
// the key, or nil.
//
//go:noinline
func store[K comparable, V any](t *engine.Table, hash uint64, key K, value V, s *slot[K, V]) (old V, replaced bool) {
	t.BeginWrite()
	if s == nil || s.key != key {
		s = search(t, hash, key, s)
	}
	t.EndWrite()
	if replaced = s != nil; replaced {
		old = s.value
	} else {
		s = (*slot[K, V])(t.Add(hash))
	}
	s.key, s.value = key, value
	return old, replaced
}

// hashToWrite returns m's table, making it if need be, and the hash of a key that is to be
// kept if it is absent.
//
//go:noinline
func (m *Map[K, V]) hashToWrite(key K) (t *engine.Table, hash uint64) {
	if t = m.table(); t == nil {
		_ = nan.Is(key) // so that an unhashable key leaves m the zero value
		t = m.writable()
	}
	switch size := unsafe.Sizeof(key); {
	case size == unsafe.Sizeof("") && t.Hash.Method() == hashing.ByText:
		return t, t.Hash.Text(*(*string)(unsafe.Pointer(&key)))
	case (size == 12 || size == 16) && t.Hash.Method() == hashing.ByPair:
		return t, t.Hash.Pair(hashing.PairOf(&key))
	}
	return t, hashing.OfKept(&t.Hash, key)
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
	inline.Do3(func() {
		var hash uint64
		var s *slot[K, V]
		if t := m.table(); t != nil && t.Hash.Infallible() {
			t.BeginWrite()
			hash, s = find[K, V](t, key)
			t.EndWrite()
		} else {
			hash, s = m.findToWrite(key)
		}
		if s == nil {
			s = m.add(hash, key)
		} else if unsafe.Sizeof(key) > 8 || m.table().Hash.Method() != hashing.ByWord {
			s.key = key // which may be the other zero of a float, or another copy of a string
		}
		value = &s.value
	})
	return value
}

// LookupRef returns the address of key's value, or nil if key is absent. It never inserts. The
// address is good for as long as one from [Map.Ref], and a write through it is a write to m.
func (m *Map[K, V]) LookupRef(key K) (value *V) {
	inline.Do3(func() {
		_, s := find[K, V](m.table(), key)
		value = (*V)(unsafe.Pointer(s))
	})
	return value
}

// findToWrite is find for a key that is to be kept if it is absent. It makes m's table if need be.
//
//go:noinline
func (m *Map[K, V]) findToWrite(key K) (hash uint64, s *slot[K, V]) {
	t, hash := m.hashToWrite(key)
	if !nan.Is(key) {
		t.BeginWrite()
		if s = (*slot[K, V])(t.Probe(hash)); s != nil && s.key != key || s == nil && t.Overflowed() {
			s = search(t, hash, key, s)
		}
		t.EndWrite()
	}
	return hash, s
}

// add stores a key that findToWrite did not find, with the zero value.
//
//go:noinline
func (m *Map[K, V]) add(hash uint64, key K) *slot[K, V] {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.table()
	var p unsafe.Pointer
	if key != key {
		p = t.AddLost()
	} else {
		p = t.Add(hash)
	}
	s := (*slot[K, V])(p)
	*s = slot[K, V]{key: key}
	return s
}

// LookupOrInsert returns the value of key and true if key is present. Otherwise it
// inserts value, and returns that and false. It hashes and probes once.
func (m *Map[K, V]) LookupOrInsert(key K, value V) (actual V, found bool) {
	hash, s := m.findToWrite(key)
	if s != nil {
		return s.value, true
	}
	m.add(hash, key).value = value
	return value, false
}

// Update sets the value of key to what f returns, given what key holds now. It
// hashes and probes once, where Lookup and Insert would each do so.
//
// If f panics, Update changes nothing. If f changes the Map, its result is
// stored as by an Insert after those changes.
func (m *Map[K, V]) Update(key K, f func(old V, ok bool) V) {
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
		s.key, s.value = key, value
	default:
		m.add(hash, key).value = value
	}
}

// Delete removes key and returns what it held. It reads two buckets at most,
// and leaves no tombstone.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.table()
	hash, s := find[K, V](t, key)
	if s == nil {
		return old, false
	}
	t.Remove(hash, unsafe.Pointer(s))
	old, *s = s.value, slot[K, V]{}
	return old, true
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int { return m.table().Len() }

// All yields every entry, by the rules of [aviary.Dictionary].
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.table().All(func(p unsafe.Pointer) bool { return yield((*slot[K, V])(p).key, (*slot[K, V])(p).value) })
	}
}

// Keys yields the keys, in the order and by the rules of All.
func (m *Map[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		m.table().All(func(p unsafe.Pointer) bool { return yield((*slot[K, V])(p).key) })
	}
}

// Values yields the values, in the order and by the rules of All.
func (m *Map[K, V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) { m.table().All(func(p unsafe.Pointer) bool { return yield(*(*V)(p)) }) }
}

// Sample yields min(n, Len) distinct entries, which each loop chooses afresh, whatever the Seed.
// Every entry is equally likely to be one of them, though they are not chosen independently.
//
// It takes time in proportion to n, or as long as All if m is nearly empty for its size. It is a
// read, and its body may do what All's may.
func (m *Map[K, V]) Sample(n int) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.table().Sample(n, func(p unsafe.Pointer) bool { return yield((*slot[K, V])(p).key, (*slot[K, V])(p).value) })
	}
}

// Clear removes every entry and keeps the storage for reuse.
func (m *Map[K, V]) Clear() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.table().Clear()
}

// Clone returns a copy of m, with the same capacity and order. Keys and values
// are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] { return &Map[K, V]{(*mapTable[K, V])(m.table().Clone())} }

// Grow makes room for n more entries, as if the Map had been made with a
// capacity of Len()+n. Like New, it treats a negative or excessive n as 0. It
// takes linear time if it has to make room, and constant time otherwise.
func (m *Map[K, V]) Grow(n int) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if capacity.Hint(n, unsafe.Sizeof(slot[K, V]{})+1) > 0 {
		m.writable().Reserve(n)
	}
}

// Shrink gives back the memory that the present entries do not need, including
// what a capacity or Grow reserved. It takes linear time, and holds the old
// storage until the new is complete.
func (m *Map[K, V]) Shrink() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.table().Shrink()
}

// Stats describes m, in constant time.
func (m *Map[K, V]) Stats() Stats { return Stats(m.table().Stats()) }

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	return m.table().Check(func(p unsafe.Pointer) (uint64, unsafe.Pointer) {
		hash, s := findAny[K, V](m.table(), (*slot[K, V])(p).key)
		return hash, unsafe.Pointer(s)
	})
}
