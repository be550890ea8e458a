package openaddr

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/history/canon"
)

// Map is a strongly history-independent table without Delete. Make one with [New]
// or [NewWith]. A nil pointer and the zero value read as empty, and Insert
// panics on them. Like a built-in map, a Map is a reference: a copy shares its entries.
type Map[K comparable, V any] struct {
	_ [0]func() // Maps are not comparable
	*state[K, V]
}

// This instantiation lets users' packages inline the internal helpers.
var _ = (*Map[int, int]).Lookup

type state[K comparable, V any] struct {
	contents[K, V]
	loops loops.Set
}

// contents is the part of a Map that Clone copies. Every field is a function of the
// Config and the contents.
type contents[K comparable, V any] struct {
	table[K, V]
	len      int
	room     int // capacity, doubled until it is at least len
	capacity int
	load     float64
	seed     hashing.Seed
}

// Stats describes a [Map]. Like the rest of it, they depend on the Config and
// the contents alone.
type Stats struct {
	Len        int     // entries
	Cells      int     // cells, vacant or not
	MeanProbes float64 // cells that a hit probes, and that filling this table took for each entry
	Bytes      int     // memory held, without what keys and values point to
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

// Lookup returns the value of key, in constant expected time.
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
	if c, _, found := m.seek(key, hash, 0, 0); found {
		return m.entries[c].value, true
	}
	return value, false
}

// Probes returns the number of cells that Lookup(key) probes, and costs as much.
// It serves to choose a Load and a Rule for a workload.
func (m *Map[K, V]) Probes(key K) int {
	if !m.made() {
		return 0
	}
	_, age, _ := m.seek(key, m.hasher.Hash(key), 0, 0)
	return age + 1
}

// Insert sets the value of key and returns what it held. It takes constant
// expected amortized time; growth takes linear time.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	if !m.made() {
		panic("openaddr: Insert into a Map that is not from New or NewWith")
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	hash := m.hasher.HashKept(key)
	c, age, found := m.seek(key, hash, 0, 0)
	if found {
		e := &m.entries[c]
		old, e.value = e.value, value
		m.holes.Zero(e)
		return old, true
	}
	if m.len == m.room {
		m.detach()
		m.resize(2 * m.room)
		c, age, _ = m.seek(key, hash, 0, 0)
	}
	m.place(entry[K, V]{value, key}, hash, c, age, &m.loops)
	m.len++
	return old, false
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
	if m.room != m.capacity {
		m.resize(m.capacity)
	}
}

// Clone returns a copy of m with the same seed, in linear time. Keys and values
// are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if !m.made() {
		return nil
	}
	c := &Map[K, V]{state: &state[K, V]{contents: m.contents}}
	c.marks, c.entries, c.hashes = canon.Copy(m.marks), canon.Copy(m.entries), canon.Copy(m.hashes)
	canon.Scrub(c.state)
	return c
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	if !m.made() {
		return Stats{}
	}
	return Stats{
		Len:        m.len,
		Cells:      len(m.marks),
		MeanProbes: float64(m.ages+uint64(m.len)) / float64(max(m.len, 1)),
		Bytes: int(unsafe.Sizeof(*m.state)) + len(m.marks)*int(1+unsafe.Sizeof(entry[K, V]{})) +
			8*len(m.hashes) + len(m.functions)*int(unsafe.Sizeof(function{})),
	}
}

// resize moves every entry to a table with room for n, and wipes the old one.
func (m *Map[K, V]) resize(n int) {
	old, cells := m.state.table, tableSize(n, m.load)
	m.marks, m.entries = make([]uint8, cells), make([]entry[K, V], cells)
	if !m.hasher.Inline() {
		m.hashes = make([]uint64, cells)
	}
	m.functions, m.room, m.ages = drawProbes(m.seed, cells), n, 0
	for from, mark := range old.marks {
		if mark != 0 {
			e, hash := old.entries[from], old.hashAt(from)
			c, age, _ := m.seek(e.key, hash, 0, 0)
			m.place(e, hash, c, age, &m.loops)
		}
	}
	old.wipe()
	canon.Scrub(m.state)
}

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	n, ages := 0, uint64(0)
	for c, mark := range m.marks {
		if mark == 0 {
			continue
		}
		key := m.entries[c].key
		hash := m.hasher.Hash(key)
		if at, age, found := m.seek(key, hash, 0, 0); !found || at != c || age != m.ageAt(c) || hash != m.hashAt(c) {
			return fmt.Errorf("a search for key %v does not end at its cell %d, age and hash", key, c)
		}
		n, ages = n+1, ages+uint64(m.ageAt(c))
	}
	if n != m.len || ages != m.ages {
		return fmt.Errorf("%d entries of total age %d are counted as %d and %d", n, ages, m.len, m.ages)
	}
	if m.len > m.room || m.room != m.capacity && m.len <= m.room/2 {
		return fmt.Errorf("%d entries have room for %d", m.len, m.room)
	}
	return nil
}
