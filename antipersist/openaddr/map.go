package openaddr

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/history/canon"
)

// Map is a strongly history-independent table without Delete. Make one with [New]
// or [NewWith]. A nil pointer and the zero value read as empty, and Insert
// panics on them. Like a built-in map, a Map is a reference: a copy shares its entries.
type Map[K comparable, V any] struct {
	_ [0]func() // Maps are not comparable
	t *table[K, V]
}

// This instantiation lets users' packages inline the internal helpers.
var _ = (*Map[int, int]).Lookup

// Stats describes a [Map]. Like the rest of it, they depend on the Config and
// the contents alone.
type Stats struct {
	Len        int     // entries
	Cells      int     // cells, vacant or not
	MeanProbes float64 // cells that a hit probes, and that filling this table took for each entry
	Bytes      int     // memory held, without what keys and values point to
}

// table returns m's table, or nil if m is nil or the zero value.
func (m *Map[K, V]) table() *table[K, V] {
	if m == nil {
		return nil
	}
	return m.t
}

// Lookup returns the value of key, in constant expected time.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	t := m.table()
	if t == nil || t.len == 0 {
		return value, false
	}
	var hash uint64
	if t.hasher.Inline() {
		hash = t.hasher.HashInline(key)
	} else {
		hash = t.hasher.Hash(key)
	}
	if c, _, found := t.seek(key, hash, 0, 0); found {
		return t.entries[c].value, true
	}
	return value, false
}

// Probes returns the number of cells that Lookup(key) probes, and costs as much.
// It serves to choose a Load and a Rule for a workload.
func (m *Map[K, V]) Probes(key K) int {
	t := m.table()
	if t == nil {
		return 0
	}
	_, age, _ := t.seek(key, t.hasher.Hash(key), 0, 0)
	return age + 1
}

// Insert sets the value of key and returns what it held. It takes constant
// expected amortized time; growth takes linear time.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	t := m.table()
	if t == nil {
		panic("openaddr: Insert into a Map that is not from New or NewWith")
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	hash := t.hasher.HashKept(key)
	c, age, found := t.seek(key, hash, 0, 0)
	if found {
		e := &t.entries[c]
		old, e.key, e.value = e.value, key, value
		t.rules.Holes.Zero(e)
		return old, true
	}
	if t.len == t.room {
		t.resize(2 * t.room)
		c, age, _ = t.seek(key, hash, 0, 0)
	}
	t.place(entry[K, V]{value, key}, hash, c, age)
	t.len++
	return old, false
}

// Len returns the number of entries.
func (m *Map[K, V]) Len() int {
	t := m.table()
	if t == nil {
		return 0
	}
	return t.len
}

// Clear wipes every entry and returns m to the state it had when new, in time
// linear in its size. It allocates only if m had grown.
func (m *Map[K, V]) Clear() {
	t := m.table()
	if t == nil {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t.loops.Cleared()
	t.wipe()
	t.len = 0
	if t.room != t.capacity {
		t.resize(t.capacity)
	}
}

// Clone returns a copy of m with the same seed, in linear time. Keys and values
// are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	t := m.table()
	if t == nil {
		return nil
	}
	c := &table[K, V]{
		cells:  cells[K, V]{canon.Copy(t.marks), canon.Copy(t.entries), canon.Copy(t.hashes), t.functions, t.ages},
		hasher: t.hasher, rules: t.rules, settings: t.settings, len: t.len, room: t.room,
	}
	canon.Scrub(c)
	return &Map[K, V]{t: c}
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	t := m.table()
	if t == nil {
		return Stats{}
	}
	return Stats{
		Len:        t.len,
		Cells:      len(t.marks),
		MeanProbes: float64(t.ages+uint64(t.len)) / float64(max(t.len, 1)),
		Bytes: int(unsafe.Sizeof(*t)) + len(t.marks)*int(1+unsafe.Sizeof(entry[K, V]{})) +
			8*len(t.hashes) + len(t.functions)*int(unsafe.Sizeof(function{})),
	}
}

// resize moves every entry to a table with room for n, and wipes the old one.
func (t *table[K, V]) resize(n int) {
	old, size := table[K, V]{cells: t.cells, hasher: t.hasher}, tableSize(n, t.load)
	if t.loops.Running() {
		t.loops.Retired(positions(t.marks))
	}
	t.cells, t.room = cells[K, V]{marks: make([]uint8, size), entries: make([]entry[K, V], size), functions: drawProbes(t.seed, size)}, n
	if !t.hasher.Inline() {
		t.hashes = make([]uint64, size)
	}
	for from, mark := range old.marks {
		if mark != 0 {
			if t.loops.Running() {
				t.loops.Moved(cellsPart.At(from).Retired(), loops.Hand)
			}
			e, hash := old.entries[from], old.hashAt(from)
			c, age, _ := t.seek(e.key, hash, 0, 0)
			t.place(e, hash, c, age)
		}
	}
	old.wipe()
	canon.Scrub(t)
}

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	t := m.t
	n, ages := 0, uint64(0)
	for c, mark := range t.marks {
		if mark == 0 {
			continue
		}
		key := t.entries[c].key
		hash := t.hasher.Hash(key)
		if at, age, found := t.seek(key, hash, 0, 0); !found || at != c || age != t.ageAt(c) || hash != t.hashAt(c) {
			return fmt.Errorf("a search for key %v does not end at its cell %d, age and hash", key, c)
		}
		n, ages = n+1, ages+uint64(t.ageAt(c))
	}
	if n != t.len || ages != t.ages {
		return fmt.Errorf("%d entries of total age %d are counted as %d and %d", n, ages, t.len, t.ages)
	}
	if t.len > t.room || t.room != t.capacity && t.len <= t.room/2 {
		return fmt.Errorf("%d entries have room for %d", t.len, t.room)
	}
	return nil
}
