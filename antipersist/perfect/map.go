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
	"github.com/aviary/aviary/internal/format/encode"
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
// panics on them. A Map must not be copied; use Clone.
type Map[K comparable, V any] struct {
	encoders[K, V]
	settings[K]
	topLevel
	slots    *arena.Variable[slot[K, V]]
	overflow canon.List[slot[K, V]] // by fingerprint, then key
	loops    loops.Set
	latch    // for package unionfind
}

// latch keeps the embedded field unexported.
type latch = resize.Latch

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

// newMap returns a Map that has yet to draw its secrets and be built.
func newMap[K comparable, V any](s settings[K]) *Map[K, V] {
	m := new(Map[K, V])
	m.adopt(s)
	return m
}

// adopt gives a zero Map its settings and empty storage.
func (m *Map[K, V]) adopt(s settings[K]) {
	encode.Bind(&m.encoders, m)
	m.settings, m.overflow = s, canon.NewList[slot[K, V]](0)
	m.slots = arena.NewVariable[slot[K, V]](m.moved)
	resize.OnRelease(&m.latch, m.review)
	canon.Scrub(&m.settings)
}

// fingerprint cuts a hash to a nonzero number below the top level's prime.
func fingerprint(hash uint64) uint64 { return hash>>4 + 1 }

// made reports whether m came from a constructor.
func (m *Map[K, V]) made() bool { return m != nil && m.slots != nil }

// Lookup returns the value of key. It reads a bucket and a slot, and searches the
// overflow list only if another key has the same fingerprint.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if m.Len() == 0 {
		return value, false
	}
	var hash uint64
	if m.hasher.Inline() {
		hash = m.hasher.HashInline(key)
	} else {
		hash = m.hasher.Hash(key)
	}
	s := m.slotOf(fingerprint(hash))
	if s == nil {
		return value, false
	}
	if s.key == key {
		return s.value, true
	}
	if i, found := m.searchOverflow(s.fingerprint, key); found {
		return m.overflow.Items[i].value, true
	}
	return value, false
}

// Insert sets the value of key and returns what it held. It takes constant
// expected time, or linear time when the top level is rebuilt.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	if !m.made() {
		panic("perfect: Insert into a Map that is not from New or NewWith")
	}
	encode.Bind(&m.encoders, m) // in case m has been moved by assignment
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	x := slot[K, V]{value, key, fingerprint(m.hasher.HashKept(key))}
	s := m.slotOf(x.fingerprint)
	if s == nil {
		m.add(x)
		m.review()
		return old, false
	}
	if s.key != key {
		i, found := m.searchOverflow(x.fingerprint, key)
		if !found {
			m.detach()
			m.addOverflow(s, x, i)
			return old, false
		}
		s = &m.overflow.Items[i]
	}
	old, s.value = s.value, value
	canon.Scrub(s)
	return old, true
}

// Delete removes key and returns what it held. It costs as much as Insert.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	if m.Len() == 0 {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	s := m.slotOf(fingerprint(m.hasher.Hash(key)))
	if s == nil {
		return old, false
	}
	i, found := m.searchOverflow(s.fingerprint, key)
	if !found && s.key != key {
		return old, false
	}
	switch rest := m.overflow.Items[i:]; {
	case found:
		m.detach()
		old = rest[0].value
		m.overflow.Delete(i)
	case len(rest) > 0 && rest[0].fingerprint == s.fingerprint:
		m.detach()
		old, *s = s.value, rest[0]
		canon.Scrub(s)
		m.overflow.Delete(i)
	default:
		old = s.value
		m.remove(s.fingerprint)
		m.review()
	}
	return old, true
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int {
	if m == nil {
		return 0
	}
	return m.placed + len(m.overflow.Items)
}

// Clear wipes every entry and draws new secrets, as for a new Map. It takes time
// linear in m's size.
func (m *Map[K, V]) Clear() {
	if !m.made() {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.loops.Cleared()
	m.slots.Clear()
	m.overflow.Clear()
	m.placed, m.sum = 0, 0
	m.drawSecrets(m.capacity)
	m.rebuild(m.slots)
}

// Clone returns a copy of m, in linear expected time. Keys and values are copied
// by assignment. The copy has secrets of its own, for a copy of the layout would
// be an earlier look at m left lying in memory.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if !m.made() {
		return nil
	}
	c := newMap[K, V](m.settings)
	c.placed, c.sum, c.overflow = m.placed, m.sum, m.overflow.Clone()
	c.drawSecrets(c.capacity)
	c.rebuild(m.slots)
	return c
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	if !m.made() {
		return Stats{}
	}
	slots := m.slots.Stats()
	return Stats{
		Len:        m.Len(),
		Slots:      slots.Elements,
		Overflowed: len(m.overflow.Items),
		Bytes: int(unsafe.Sizeof(*m)) + slots.Bytes + m.overflow.Bytes() +
			len(m.buckets)*int(unsafe.Sizeof(bucket{})) + 4*len(m.passedOver.sizes),
	}
}
