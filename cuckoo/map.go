package cuckoo

import (
	"hash/maphash"
	"iter"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/capacity"
	"github.com/aviary/aviary/internal/hashing"
	"github.com/aviary/aviary/internal/invariant"
	"github.com/aviary/aviary/internal/nan"
	"github.com/aviary/aviary/internal/tags"
)

// Config configures a [Map]. The zero value is what New(0) uses.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit, under any churn, before the
	// Map allocates again.
	Capacity int

	// Seed makes the layout and the order of All reproducible. Zero draws one.
	Seed hashfn.Seed

	// Hash is the family from which the Map draws its one function.
	// Nil picks a fast one for K.
	Hash hashfn.Family[K]
}

// A Map is a bucketized cuckoo hash table that implements [aviary.Dictionary].
//
// The zero value is an empty Map, ready to use. Like a built-in map, a Map that
// has been written to is a reference: a copy of it shares its entries.
type Map[K comparable, V any] struct {
	d *directory[K, V] // nil until the first write
}

// Besides checking the type, this instantiation makes the compiler inline the
// internal packages' helpers here. Only then does it export their bodies to the
// packages that instantiate Map, which would otherwise call each one.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// New returns an empty Map with room for n entries. Like make, it treats a
// negative or absurd n as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	return &Map[K, V]{newDirectory[K, V](hashing.Source[K]{}, capacity.Hint(n, slotBytes[K, V]()))}
}

// NewWith returns an empty Map, or an error if c.Capacity is negative or absurd.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	if err := capacity.Check("cuckoo", c.Capacity, slotBytes[K, V]()); err != nil {
		return nil, err
	}
	return &Map[K, V]{newDirectory[K, V](hashing.NewSource(c.Seed, c.Hash), c.Capacity)}, nil
}

// writable returns m's directory, making it if m is the zero value.
func (m *Map[K, V]) writable() *directory[K, V] {
	if m.d == nil {
		m.d = newDirectory[K, V](hashing.Source[K]{}, 0)
	}
	return m.d
}

// Lookup, Insert and Delete each spell out their hashing and probing. Those are
// too large for the compiler to inline as helpers, and a call would cost a fifth
// of a lookup. They leave the rare cases to probe.go.

// Lookup returns the value of key. It reads two buckets at most.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	d := m.d
	if d == nil {
		_ = nan.Is(key) // panics on an unhashable key, as a nil map does
		return value, false
	}
	var hash uint64
	if d.hasher.Inline() {
		hash = d.hasher.HashInline(key)
	} else if seed, ok := d.hasher.Runtime(); hashing.SoundComparable && ok {
		hash = maphash.Comparable(seed, key)
	} else {
		hash = d.hasher.Hash(key)
	}
	t, tag := d.tableOf(hash), tagOf(hash)
	b := t.first(hash)
	for match := t.word(b).MatchPattern(tag); match != 0; match = match.Rest() {
		if s := t.bucket(b).fetch(match.First()); d.shortText(&s.key, &key) && sameText(&s.key, &key) || s.key == key {
			return s.value, true
		}
	}
	b = t.other(b, tag)
	for match := t.word(b).MatchPattern(tag); match != 0; match = match.Rest() {
		if s := t.bucket(b).fetch(match.First()); d.shortText(&s.key, &key) && sameText(&s.key, &key) || s.key == key {
			return s.value, true
		}
	}
	if d.overflowed != 0 {
		return d.lookup(hash, key)
	}
	return value, false
}

// Insert sets the value of key and returns what it held. It takes constant
// amortized time; the longest that it can take is the regrowth of one segment.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	d := m.d
	if d == nil {
		return m.insert(key, value)
	}
	var hash uint64
	if d.hasher.Inline() {
		hash = d.hasher.HashInline(key)
	} else if seed, ok := d.hasher.Runtime(); hashing.SoundComparable && ok {
		hash = maphash.Comparable(seed, key)
	} else {
		hash = d.hasher.Hash(key)
	}
	t, tag := d.tableOf(hash), tagOf(hash)
	b := t.first(hash)
	w := *t.word(b)
	for match := w.MatchPattern(tag); match != 0; match = match.Rest() {
		if s := t.slot(b, match.First()); d.shortText(&s.key, &key) && sameText(&s.key, &key) || s.key == key {
			old, s.key, s.value = s.value, key, value
			return old, true
		}
	}
	b2 := t.other(b, tag)
	w2 := *t.word(b2)
	for match := w2.MatchPattern(tag); match != 0; match = match.Rest() {
		if s := t.slot(b2, match.First()); d.shortText(&s.key, &key) && sameText(&s.key, &key) || s.key == key {
			old, s.key, s.value = s.value, key, value
			return old, true
		}
	}
	if d.overflowed != 0 || nan.Is(key) {
		return d.insert(hash, key, value)
	}
	// This compiles to conditional moves. As a branch it would be a coin toss.
	if w.Vacant() == 0 {
		b, w = b2, w2
	}
	vacant := w.Vacant()
	if vacant == 0 {
		d.addToFull(t.segment, hash, &slot[K, V]{value, key})
		return old, false
	}
	*t.word(b) = w.Fill(vacant, tags.Tag(tag))
	*t.slot(b, vacant.First()) = slot[K, V]{value, key}
	t.segment.setHash(b, vacant.First(), hash)
	t.segment.len++
	d.len++
	return old, false
}

// insert is Insert on the zero Map. Inlined, it would make Insert spill its
// arguments.
//
//go:noinline
func (m *Map[K, V]) insert(key K, value V) (old V, replaced bool) {
	d := m.writable()
	return d.insert(d.hasher.Hash(key), key, value)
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
	d := m.writable()
	var hash uint64
	if d.hasher.Inline() {
		hash = d.hasher.HashInline(key)
	} else if seed, ok := d.hasher.Runtime(); hashing.SoundComparable && ok {
		hash = maphash.Comparable(seed, key)
	} else {
		hash = d.hasher.Hash(key)
	}
	var s *slot[K, V]
	t := d.tableOf(hash)
	b := t.first(hash)
	if match := t.word(b).MatchPattern(tagOf(hash)); match != 0 {
		s = t.bucket(b).fetch(match.First())
	}
	if s == nil || !(d.shortText(&s.key, &key) && sameText(&s.key, &key) || s.key == key) {
		s, _ = d.find(hash, key)
	}
	var value V
	if s != nil {
		value = s.value
	}
	n, shuffles := d.len, d.shuffles
	switch value = f(value, s != nil); {
	case m.d != d || d.len != n || d.shuffles != shuffles:
		m.Insert(key, value)
	case s != nil:
		s.key, s.value = key, value
	default:
		d.add(hash, key, value)
	}
}

// Delete removes key and returns what it held. It reads two buckets at most,
// and leaves no tombstone.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	d := m.d
	if d == nil {
		return m.Lookup(key)
	}
	var hash uint64
	if d.hasher.Inline() {
		hash = d.hasher.HashInline(key)
	} else if seed, ok := d.hasher.Runtime(); hashing.SoundComparable && ok {
		hash = maphash.Comparable(seed, key)
	} else {
		hash = d.hasher.Hash(key)
	}
	t, tag := d.tableOf(hash), tagOf(hash)
	b := t.first(hash)
	match := t.word(b).MatchPattern(tag)
	if match == 0 {
		b = t.other(b, tag)
		match = t.word(b).MatchPattern(tag)
	}
	if match != 0 {
		if s := t.bucket(b).fetch(match.First()); d.shortText(&s.key, &key) && sameText(&s.key, &key) || s.key == key {
			old = s.value
			d.vacate(t, b, match.First())
			return old, true
		}
	}
	return d.delete(hash, key)
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int {
	if m.d == nil {
		return 0
	}
	return m.d.len + m.d.nans.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary]. Overwriting and
// deleting in the loop body cost nothing extra. Each deletion changes where
// later loops start, so taking the first entry of a loop is a cheap way to pick
// one to evict.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if d := m.d; d != nil {
			d.loops.Range(d.scanner(), (&Map[K, V]{d}).Lookup, &d.nans, yield)
		}
	}
}

// Clear removes every entry and keeps the storage for reuse.
func (m *Map[K, V]) Clear() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if m.d != nil {
		m.d.clear()
	}
}

// Clone returns a copy of m, with the same capacity and order. Keys and values
// are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if m.d == nil {
		return new(Map[K, V])
	}
	return &Map[K, V]{m.d.clone()}
}

// Grow makes room for n more entries, as if the Map had been made with a
// capacity of Len()+n. Like New, it treats a negative or absurd n as 0. It
// takes linear time if it has to make room, and constant time otherwise.
func (m *Map[K, V]) Grow(n int) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if n = capacity.Hint(n, slotBytes[K, V]()); n > 0 {
		m.writable().reserve(m.Len() + n)
	}
}

// Shrink gives back the memory that the present entries do not need, including
// what a capacity or Grow reserved. It takes linear time, and holds the old
// storage until the new is complete.
func (m *Map[K, V]) Shrink() {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	if m.d != nil {
		m.d.resize(m.d.len)
	}
}
