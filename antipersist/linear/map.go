package linear

import (
	"math"
	"slices"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/invariant"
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

// Every field of a state is a function of the Config and the contents.
type state[K comparable, V any] struct {
	table[K, V]
	len   int
	band  resize.Band // the lengths that the table's size serves
	sizes resize.Points
	load  float64
}

// Stats describes a [Map]. Like the rest of it, they depend on the Config and
// the contents alone.
type Stats struct {
	Len   int // entries
	Slots int // slots, vacant or not
	Bytes int // memory held, without what keys and values point to
}

// made reports whether m came from a constructor. The zero value cannot make itself
// on first use: once empty again, it would show that it had been used.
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
	if !m.made() {
		return value, false
	}
	var hash uint64
	if m.hasher.Inline() {
		hash = m.hasher.HashInline(key)
	} else if m.len == 0 {
		return value, false
	} else {
		hash = m.hasher.Hash(key)
	}
	point := m.point(hash)
	i := home(point)
	have, want := m.marks.whole(i), wanted(point)
	for match := have.match(want); match != 0; match = match.rest() {
		m.touch(i)
		if e := &m.entries[i+match.first()]; e.key == key {
			return e.value, true
		}
	}
	if have.endsBelow(want) {
		return value, false
	}
	if i, ok = m.search(key, hash, i+window); ok {
		value = m.entries[m.marks.slot(i)].value
	}
	return value, ok
}

// Insert sets the value of key and returns what it held. It takes constant
// expected time, or linear time at a resize point.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	if !m.made() {
		panic("linear: Insert into a Map that is not from New or NewWith")
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	hash := m.hashKept(key)
	m.touch(home(m.point(hash)))
	if m.len < m.band.Hi && m.placeNear(entry[K, V]{value, key}, hash) {
		m.len++
		return old, false
	}
	return m.insert(key, value, hash)
}

// insert is Insert for the cases that one window does not settle.
func (m *Map[K, V]) insert(key K, value V, hash uint64) (old V, replaced bool) {
	i, found := m.find(key, hash, m.point(hash))
	if found {
		slot := m.marks.slot(i)
		old = m.entries[slot].value
		m.store(slot, entry[K, V]{value, key})
		return old, true
	}
	if m.len == m.band.Hi {
		m.resize(m.len+1, none, &entry[K, V]{value, key})
	} else {
		m.place(entry[K, V]{value, key}, hash, i)
	}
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
	hash := m.hash(key)
	point := m.point(hash)
	have, near := m.marks.whole(home(point)), m.window(home(point))
	if match := have.match(wanted(point)); match != 0 && m.len > m.band.Lo {
		m.touch(home(point))
		i, stop := match.first(), have.anchored()&^slots(match.through())
		if stop != 0 && near[i&(window-1)].key == key {
			old = near[i&(window-1)].value
			m.marks.setWhole(home(point), have.without(match, stop))
			for ; i+1 < stop.first(); i++ {
				near[i&(window-1)] = near[(i+1)&(window-1)]
			}
			near[i&(window-1)] = entry[K, V]{}
			m.census.remove(m.block(hash))
			m.len--
			m.scrub(near)
			return old, true
		}
	}
	return m.delete(key, hash)
}

// delete is Delete for the cases that one window does not settle.
func (m *Map[K, V]) delete(key K, hash uint64) (old V, deleted bool) {
	i, found := m.find(key, hash, m.point(hash))
	if !found {
		return old, false
	}
	i = m.marks.slot(i)
	old = m.entries[i].value
	if m.len == m.band.Lo {
		m.resize(m.len-1, i, nil)
	} else {
		m.remove(hash, i)
	}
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
	if m.Len() == 0 {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.wipe()
	m.len = 0
	if m.band.Lo != 0 {
		m.resize(0, none, nil)
	}
}

// Clone returns a copy of m with the same seed, in linear time. Keys and values
// are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if !m.made() {
		return nil
	}
	c := &Map[K, V]{state: new(*m.state)}
	c.marks, c.entries = canon.Copy(m.marks), canon.Copy(m.entries)
	c.census = census{canon.Copy(m.census.counts), canon.Copy(m.census.nonempty)}
	canon.Scrub(c.state)
	return c
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	if !m.made() {
		return Stats{}
	}
	return Stats{
		Len:   m.len,
		Slots: len(m.marks),
		Bytes: int(unsafe.Sizeof(*m.state)) + len(m.marks)*int(1+unsafe.Sizeof(entry[K, V]{})) +
			4*len(m.census.counts) + 8*len(m.census.nonempty),
	}
}

// resize moves to a table of the size for n entries. It leaves out the entry in
// slot omit, which may be none, and adds extra, which may be nil. If the user's hash
// panics, m stays as it was.
func (m *Map[K, V]) resize(n, omit int, extra *entry[K, V]) {
	band, other := m.sizes.For(n), m.state.table
	other.allocate(int(math.Ceil(float64(band.Size) / m.load)))
	defer other.wipe() // the old table, or after a panic the new one
	add := func(e *entry[K, V]) {
		hash := other.hashKept(e.key)
		if !other.placeNear(*e, hash) {
			i, _ := other.find(e.key, hash, other.point(hash))
			other.place(*e, hash, i)
		}
	}
	if m.len > 0 {
		// Start between runs, so that each entry comes after those that it follows.
		first := slices.Index(m.marks, vacant)
		for i := first; i < first+len(m.marks); i++ {
			if slot := m.marks.slot(i); m.marks[slot] != vacant && slot != omit {
				add(&m.entries[slot])
			}
		}
	}
	if extra != nil {
		add(extra)
	}
	m.state.table, other, m.band = other, m.state.table, band
	canon.Scrub(m.state)
}
