package hicuckoo

import (
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/history/canon"
	"github.com/aviary/aviary/internal/history/resize"
)

// Map is a strongly history-independent [aviary.Dictionary]. Make one with [New]
// or [NewWith]. A nil pointer and the zero value read as empty, and Insert
// panics on them. Like a built-in map, a Map is a reference: a copy shares its entries.
type Map[K comparable, V any] struct {
	_ [0]func() // Maps are not comparable
	*state[K, V]
}

// This instantiation also lets users' packages inline the internal helpers.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

type state[K comparable, V any] struct {
	contents[K, V]
	loops loops.Set
}

// contents is the part of a Map that Clone copies. Every field is a function of the
// Config and the contents.
type contents[K comparable, V any] struct {
	hasher hashing.Hasher[K]
	graph[K, V]
	len    int
	band   resize.Band // the lengths that the tables' size serves
	points resize.Points
	slack  float64
}

// Stats describes a [Map]. Like the rest of it, they depend on the Config and
// the contents alone.
type Stats struct {
	Len     int // entries
	Cells   int // cells in both tables
	Trees   int // components without a cycle, which is all but a few
	Stashed int // entries outside the tables
	Bytes   int // memory held, without what keys and values point to
}

// made reports whether m came from a constructor.
func (m *Map[K, V]) made() bool { return m.table() != nil }

// table returns m's table, or nil if m is nil or the zero value.
func (m *Map[K, V]) table() *state[K, V] {
	if m == nil {
		return nil
	}
	return m.state
}

// Lookup returns the value of key. It reads two cells, and searches the stash if
// that is not empty.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if m.Len() == 0 {
		return value, false
	}
	if !m.hasher.Inline() || len(m.stash.Items) != 0 {
		if e, _ := m.find(key, m.nests(m.hasher.Hash(key))); e != nil {
			return e.value, true
		}
		return value, false
	}
	// Which table holds a key is a coin toss, so read both and choose without
	// a branch.
	at := m.nests(m.hasher.HashInline(key))
	first, second := bit(m.cells[at.a].key == key), bit(m.cells[at.b].key == key)
	if first|second == 0 {
		return value, false
	}
	c := &m.cells[at.b^(at.a^at.b)&-first]
	return c.value, !c.vacant() // a vacant cell holds the zero key and value
}

func bit(b bool) uint32 {
	if b {
		return 1
	}
	return 0
}

// Insert sets the value of key and returns what it held. It takes constant
// expected time, or linear time at a resize point.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	if !m.made() {
		panic("hicuckoo: Insert into a Map that is not from New or NewWith")
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	var hash uint64
	if m.hasher.Inline() {
		hash = m.hasher.HashInline(key)
	} else {
		hash = m.hasher.HashKept(key)
	}
	at := m.nests(hash)
	if m.used.bit(at.a)&m.used.bit(at.b) != 0 { // as a present key's nests are
		if e, c := m.find(key, at); e != nil {
			old = e.value
			m.store(e, entry[K, V]{value, key})
			if c != none && m.cells[c].root() {
				m.store(&m.cells[m.cells[c].next].entry, *e)
			}
			return old, true
		}
	}
	if m.len == m.band.Hi {
		m.resize(m.len+1, nil)
		at = m.nests(hash)
	}
	m.watch()
	m.place(entry[K, V]{value, key}, at)
	m.watching = nil
	m.len++
	return old, false
}

// Delete removes key and returns what it held. It takes constant expected time,
// or linear time at a resize point.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	if m.Len() == 0 {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	var hash uint64
	if m.hasher.Inline() {
		hash = m.hasher.HashInline(key)
	} else {
		hash = m.hasher.Hash(key)
	}
	e, c := m.find(key, m.nests(hash))
	if e == nil {
		return old, false
	}
	old = e.value
	switch {
	case m.len == m.band.Lo:
		m.resize(m.len-1, &key)
	case c == none:
		m.watch()
		m.unstash(m.stashIndex(key))
	default:
		m.watch()
		m.remove(c)
	}
	m.watching = nil
	m.len--
	return old, true
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int {
	if !m.made() {
		return 0
	}
	return m.len
}

// Clear wipes every entry and returns m to the state it had when new, in time
// linear in its size. It allocates only if m had grown.
func (m *Map[K, V]) Clear() {
	if !m.made() {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.loops.Cleared()
	m.wipe()
	m.len = 0
	if m.band.Lo != 0 {
		m.resize(0, nil)
	}
}

// Clone returns a copy of m with the same seed, in linear time. Keys and values
// are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if !m.made() {
		return nil
	}
	c := &Map[K, V]{state: &state[K, V]{contents: m.contents}}
	c.cells, c.used, c.stash = canon.Copy(m.cells), canon.Copy(m.used), m.stash.Clone()
	canon.Scrub(c.state)
	return c
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	if !m.made() {
		return Stats{}
	}
	return Stats{
		Len:     m.len,
		Cells:   len(m.cells) - firstCell,
		Trees:   m.trees,
		Stashed: len(m.stash.Items),
		Bytes:   int(unsafe.Sizeof(*m.state)) + len(m.cells)*int(unsafe.Sizeof(cell[K, V]{})) + 4*len(m.used) + m.stash.Bytes(),
	}
}

// resize moves every entry but omit, which may be nil, to tables of the size for
// n entries. If the user's hash panics, m stays as it was.
func (m *Map[K, V]) resize(n int, omit *K) {
	band := m.points.For(n)
	cells := firstCell + 2*tableSize(band.Size, m.slack)
	other := graph[K, V]{
		cells: make([]cell[K, V], cells),
		used:  make(bitmap, (cells+31)/32),
		stash: canon.NewList[stashed[K, V]](min(band.Hi, stashReserve)),
		order: m.order,
		holes: m.holes,
	}
	defer other.wipe() // the old tables, or after a panic the new ones
	for _, e := range m.entries {
		if omit == nil || e.key != *omit {
			other.place(*e, other.nests(m.hasher.HashKept(e.key)))
		}
	}
	m.detach()
	m.graph, other, m.band = other, m.graph, band
	canon.Scrub(m.state)
}
