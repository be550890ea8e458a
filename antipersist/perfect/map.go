package perfect

import (
	"errors"
	"fmt"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/history/canon"
	"github.com/aviary/aviary/internal/history/resize"
)

// Config configures a [Map]. The zero value is ready for use.
type Config[K comparable] struct {
	// Capacity is the least number of buckets, which saves rebuilding on the way
	// to that many entries. The slots are always sized by the contents.
	Capacity int

	// Seed selects the function that gives keys their fingerprints. Zero draws
	// one. The layout is secret either way.
	Seed hashfn.Seed

	// Hash is the family from which the Map draws that function, whose result is
	// mixed before use. Nil picks a fast one for K.
	Hash hashfn.Family[K]
}

// Map is a weakly history-independent [aviary.Dictionary]. Make one with [New] or
// [NewWith]. A nil pointer and the zero value read as empty, and Insert
// panics on them. Like a built-in map, a Map is a reference: a copy of it shares its entries.
type Map[K comparable, V any] struct {
	_      [0]func() // Maps are not comparable
	t      *table[K, V]
	*latch // the table's, for package unionfind
}

// latch keeps the embedded field unexported.
type latch = resize.Latch

type table[K comparable, V any] struct {
	settings[K]
	topLevel
	slots    *arena.Variable[slot[K, V]]
	overflow canon.List[slot[K, V]] // by fingerprint, then key
	loops    loops.Set
	latch    resize.Latch
}

// This instantiation also lets users' packages inline the internal helpers.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// settings is what a Map shares with its clones.
type settings[K comparable] struct {
	hasher    hashing.Hasher[K]
	order     canon.Order[K]
	capacity  int
	tolerance float64 // colliding pairs per key that a good top-level function may have
}

type slot[K comparable, V any] struct {
	value       V
	key         K
	fingerprint uint64 // zero in a vacant slot, and only there
}

// Stats describes a [Map]. Slots and Bytes depend on its secrets, and none on its
// history.
type Stats struct {
	Len        int // entries
	Slots      int // slots in all the buckets' blocks
	Overflowed int // entries that share their fingerprint with a lesser key
	Bytes      int // memory held, without what keys and values point to
}

// New returns an empty Map with at least n buckets. Like make, it treats a negative
// or excessive n as 0. It panics if K is not a boolean, an integer, a string, or an
// array or struct of those.
func New[K comparable, V any](n int) *Map[K, V] {
	m, err := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, entryBytes[K, V]())})
	if err != nil {
		panic(err)
	}
	return m
}

// NewWith returns an empty Map, or an error that names the field of c that is out
// of range or says why K cannot be a key.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	m := new(Map[K, V])
	if err := m.init(c); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Map[K, V]) init(c Config[K]) error {
	order, err := canon.OrderOf[K]()
	if err != nil {
		err = fmt.Errorf("perfect: %w", err)
	}
	if err := errors.Join(err, capacity.Check("perfect", c.Capacity, entryBytes[K, V]())); err != nil {
		return err
	}
	source := hashing.NewSource(hashfn.Seed(hashing.Seed(c.Seed).OrNew()), c.Hash)
	m.adopt(settings[K]{source.Draw(0), order, c.Capacity, paperTolerance})
	m.Clear()
	return nil
}

func entryBytes[K comparable, V any]() uintptr {
	return unsafe.Sizeof(bucket{}) + 3*unsafe.Sizeof(slot[K, V]{})
}

// adopt gives a zero Map a table, which has yet to draw its secrets and be built.
func (m *Map[K, V]) adopt(s settings[K]) *table[K, V] {
	t := new(table[K, V])
	t.settings, t.overflow = s, canon.NewList[slot[K, V]](0)
	t.slots = arena.NewVariable[slot[K, V]](t.moved)
	resize.OnRelease(&t.latch, t.review)
	canon.Scrub(&t.settings)
	m.t, m.latch = t, &t.latch
	return t
}

// fingerprint cuts a hash to a nonzero number below the top level's prime.
func fingerprint(hash uint64) uint64 { return hash>>4 + 1 }

// table returns m's table, or nil if m is nil or the zero value.
func (m *Map[K, V]) table() *table[K, V] {
	if m == nil {
		return nil
	}
	return m.t
}

// Lookup returns the value of key. It reads a bucket and a slot, and searches the
// overflow list only if another key has the same fingerprint.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	t := m.table()
	if t == nil || t.placed == 0 {
		return value, false
	}
	var hash uint64
	if t.hasher.Inline() {
		hash = t.hasher.HashInline(key)
	} else {
		hash = t.hasher.Hash(key)
	}
	if s := t.find(fingerprint(hash), key); s != nil {
		return s.value, true
	}
	return value, false
}

// find returns the slot of a key, or nil.
func (t *table[K, V]) find(fingerprint uint64, key K) *slot[K, V] {
	s := t.slotOf(fingerprint)
	if s == nil || s.key == key {
		return s
	}
	if i, found := t.searchOverflow(fingerprint, key); found {
		return &t.overflow.Items[i]
	}
	return nil
}

// Insert sets the value of key and returns what it held. It takes constant
// expected time, or linear time when the top level is rebuilt.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	t := m.table()
	if t == nil {
		panic("perfect: Insert into a Map that is not from New or NewWith")
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	x := slot[K, V]{value, key, fingerprint(t.hasher.HashKept(key))}
	s := t.slotOf(x.fingerprint)
	if s == nil {
		t.add(x)
		t.review()
		return old, false
	}
	if s.key != key {
		i, found := t.searchOverflow(x.fingerprint, key)
		if !found {
			t.addOverflow(s, x, i)
			return old, false
		}
		s = &t.overflow.Items[i]
	}
	old, s.key, s.value = s.value, key, value
	canon.Scrub(s)
	return old, true
}

// Delete removes key and returns what it held. It costs as much as Insert.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	t := m.table()
	if t == nil || t.placed == 0 {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	s := t.slotOf(fingerprint(t.hasher.Hash(key)))
	if s == nil {
		return old, false
	}
	i, found := t.searchOverflow(s.fingerprint, key)
	if !found && s.key != key {
		return old, false
	}
	switch rest := t.overflow.Items[i:]; {
	case found:
		old = rest[0].value
		t.overflow.Delete(i)
	case len(rest) > 0 && rest[0].fingerprint == s.fingerprint:
		old, *s = s.value, rest[0]
		canon.Scrub(s)
		t.overflow.Delete(i)
	default:
		old = s.value
		t.remove(s.fingerprint)
		t.review()
	}
	return old, true
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int {
	t := m.table()
	if t == nil {
		return 0
	}
	return t.placed + len(t.overflow.Items)
}

// Clear wipes every entry and draws new secrets, as for a new Map. It takes time
// linear in m's size.
func (m *Map[K, V]) Clear() {
	t := m.table()
	if t == nil {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	t.loops.Cleared()
	t.slots.Clear()
	t.overflow.Clear()
	t.placed, t.sum = 0, 0
	t.drawSecrets(t.capacity)
	t.rebuild(t.slots)
}

// Clone returns a copy of m, in linear expected time. Keys and values are copied
// by assignment. The copy has secrets of its own, for a copy of the layout would
// be an earlier look at m left lying in memory.
func (m *Map[K, V]) Clone() *Map[K, V] {
	t := m.table()
	if t == nil {
		return nil
	}
	clone := new(Map[K, V])
	c := clone.adopt(t.settings)
	c.placed, c.sum, c.overflow = t.placed, t.sum, t.overflow.Clone()
	c.drawSecrets(c.capacity)
	c.rebuild(t.slots)
	return clone
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	t := m.table()
	if t == nil {
		return Stats{}
	}
	slots := t.slots.Stats()
	return Stats{
		Len:        m.Len(),
		Slots:      slots.Elements,
		Overflowed: len(t.overflow.Items),
		Bytes: int(unsafe.Sizeof(*t)) + slots.Bytes + t.overflow.Bytes() +
			len(t.buckets)*int(unsafe.Sizeof(bucket{})) + 4*len(t.passedOver.sizes),
	}
}
