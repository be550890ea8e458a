package cuckoo

import (
	"errors"
	"slices"
	"unsafe"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/base/param"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/tables/engine"
)

const (
	classicSlack      = 0.25 // each table has 1+ε cells per entry (ε in the paper)
	classicMinEntries = 8
	classicMaxStash   = 1024
	classicMaxLoop    = 1 << 20
	classicRehashes   = 8 // attempts before the stash is allowed to overflow
	classicSpare      = 8 // stash cells for the entries that a failed attempt leaves over
)

// ClassicConfig configures a [Classic]. The zero value is the textbook table.
type ClassicConfig[K comparable] struct {
	// Capacity is the number of entries that fit before the tables grow.
	Capacity int

	// Seed makes the layout and the order of All reproducible. Zero draws one.
	Seed hashfn.Seed

	// Hash is the family from which each rehash draws a new function.
	// Nil picks a fast one for K.
	Hash hashfn.Family[K]

	// MaxLoop bounds the rounds of an insertion, each of which evicts from both
	// tables, up to 2^20. Zero means ⌈3 log r / log 1.25⌉ for tables of r cells.
	MaxLoop int

	// Stash is the number of entries, up to 1,024, that may wait outside the
	// tables before a rehash. Zero means none, as in the paper.
	Stash int
}

// Classic is Pagh and Rodler's cuckoo hashing: two tables of one-entry cells,
// at most 40% full. It is the baseline for the other dictionaries; for speed or
// space use [Map]. Make one with [NewClassic] or [NewClassicWith].
//
// The zero value and a nil pointer read as empty, and Insert on one panics.
// Like a built-in map, a Classic is a reference: a copy of it shares its entries.
type Classic[K comparable, V any] struct {
	_ [0]func() // Classics are not comparable
	t *classicTable[K, V]
}

type classicTable[K comparable, V any] struct {
	classic[K, V]
	loops loops.Set
	guard engine.Guard
}

// classic is the part of a Classic that Clone copies.
type classic[K comparable, V any] struct {
	cells  []cell[K, V] // the first table, then the second
	stash  []cell[K, V] // also the overflow area
	nans   nan.List[K, V]
	len    int // entries in cells and stash
	room   int // entries that fit before the tables grow
	hasher hashing.Hasher[K]
	source hashing.Source[K]

	maxLoop    int  // as configured
	rounds     int  // MaxLoop for tables of this size
	stashSize  int  // as configured
	stashLimit int  // stashSize, or more after rehashing has failed to empty the stash
	rehashing  bool // a hash panicked in rehash, so the cells' hashes are unusable

	layout    paged.Doubling // of one table, for loops
	deletions uint64         // picks the start of a loop

	rehashes, longestWalk int
}

// A cell keeps its key's hash so that no eviction calls the user's code, which
// could panic while an entry is in no table.
type cell[K comparable, V any] struct {
	value V
	key   K
	hash  uint64 // zero in a vacant cell, and only there
}

// ClassicStats describes a [Classic].
type ClassicStats struct {
	Len         int // entries
	Cells       int // cells in both tables
	Stashed     int // entries outside the tables
	Rehashes    int // hash functions drawn after the first
	LongestWalk int // most evictions that placing one entry has taken
	Bytes       int // memory held, without what keys and values point to
}

// NewClassic returns an empty Classic with room for n entries. Like make, it
// treats a negative or excessive n as 0.
func NewClassic[K comparable, V any](n int) *Classic[K, V] {
	m, _ := NewClassicWith[K, V](ClassicConfig[K]{Capacity: capacity.Hint(n, classicEntryBytes[K, V]())})
	return m
}

// NewClassicWith returns an empty Classic, or an error that names the field of
// c that is out of range.
func NewClassicWith[K comparable, V any](c ClassicConfig[K]) (*Classic[K, V], error) {
	m := new(Classic[K, V])
	if err := m.init(c); err != nil {
		return nil, err
	}
	return m, nil
}

// init makes a zero m ready for use.
func (m *Classic[K, V]) init(c ClassicConfig[K]) error {
	err := errors.Join(
		capacity.Check("cuckoo", c.Capacity, classicEntryBytes[K, V]()),
		param.Check("cuckoo: ClassicConfig.MaxLoop", c.MaxLoop, classicMaxLoop),
		param.Check("cuckoo: ClassicConfig.Stash", c.Stash, classicMaxStash))
	if err != nil {
		return err
	}
	t := new(classicTable[K, V])
	t.source = hashing.NewSource(c.Seed, c.Hash)
	t.hasher = t.source.Draw(0)
	t.maxLoop, t.stashSize, t.stashLimit = c.MaxLoop, c.Stash, c.Stash
	t.stash = make([]cell[K, V], 0, c.Stash+classicSpare)
	t.resize(max(c.Capacity, classicMinEntries))
	m.t = t
	return nil
}

func classicEntryBytes[K comparable, V any]() uintptr { return 3 * unsafe.Sizeof(cell[K, V]{}) }

// table returns m's table, or nil if m is nil or the zero value.
func (m *Classic[K, V]) table() *classicTable[K, V] {
	if m == nil {
		return nil
	}
	return m.t
}

// writable returns m's table, which a constructor must have made.
func (m *Classic[K, V]) writable() *classicTable[K, V] {
	if m.table() == nil {
		panic(encode.ZeroTableWrite + "cuckoo.NewClassic")
	}
	return m.t
}

// Lookup returns the value of key. It reads two cells and the stash.
func (m *Classic[K, V]) Lookup(key K) (value V, ok bool) {
	t := m.table()
	if t == nil {
		return value, false
	}
	if c, _ := t.find(key, cellHash(t.hasher.Hash(key))); c != nil {
		return c.value, true
	}
	return value, false
}

// Insert sets the value of key and returns what it held. It takes constant
// expected amortized time; a rehash or growth takes linear time.
func (m *Classic[K, V]) Insert(key K, value V) (old V, replaced bool) {
	t := m.writable()
	t.guard.BeginWrite()
	defer t.guard.EndWrite() // a user's hash may panic
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	if t.rehashing {
		t.rehash()
	}
	hash := cellHash(t.hasher.HashKept(key))
	if c, _ := t.find(key, hash); c != nil {
		old, c.key, c.value = c.value, key, value
		return old, true
	}
	if nan.Is(key) {
		t.nans.Add(key, value)
		return old, false
	}
	if t.len == t.room {
		t.resize(2 * t.room)
	}
	t.len++
	t.place(cell[K, V]{value, key, hash})
	if len(t.stash) > t.stashLimit {
		t.drainStash() // deletions may have made room
	}
	for tries := 0; len(t.stash) > t.stashLimit; tries++ {
		if tries == classicRehashes {
			t.stashLimit = 2 * len(t.stash) // these keys collide under any seed
			break
		}
		t.rehash()
	}
	return old, false
}

// Delete removes key and returns what it held. It costs as much as Lookup.
func (m *Classic[K, V]) Delete(key K) (old V, deleted bool) {
	t := m.table()
	if t == nil {
		return old, false
	}
	t.guard.BeginWrite()
	defer t.guard.EndWrite() // a user's hash may panic
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	c, stashed := t.find(key, cellHash(t.hasher.Hash(key)))
	if c == nil {
		return old, false
	}
	old = c.value
	if stashed >= 0 {
		t.stash = slices.Delete(t.stash, stashed, stashed+1)
		if t.loops.Running() {
			t.loops.Deleted(classicStash, stashed, len(t.stash))
		}
	} else {
		*c = cell[K, V]{}
	}
	t.len--
	t.deletions++
	return old, true
}

// Len returns the number of entries.
func (m *Classic[K, V]) Len() int {
	t := m.table()
	if t == nil {
		return 0
	}
	return t.len + t.nans.Len()
}

// Clear removes every entry and keeps the tables for reuse.
func (m *Classic[K, V]) Clear() {
	t := m.table()
	if t == nil {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	t.guard.BeginWrite()
	defer t.guard.EndWrite()
	t.loops.Cleared()
	t.nans.Clear()
	clear(t.cells)
	clear(t.stash)
	t.stash, t.stashLimit, t.len = t.stash[:0], t.stashSize, 0
}

// Clone returns a copy of m. Keys and values are copied by assignment.
func (m *Classic[K, V]) Clone() *Classic[K, V] {
	t := m.table()
	if t == nil {
		return NewClassic[K, V](0)
	}
	c := &classicTable[K, V]{classic: t.classic}
	c.cells = slices.Clone(t.cells)
	c.stash = append(make([]cell[K, V], 0, cap(t.stash)), t.stash...)
	return &Classic[K, V]{t: c}
}

// Stats describes m in constant time.
func (m *Classic[K, V]) Stats() ClassicStats {
	t := m.table()
	if t == nil {
		return ClassicStats{}
	}
	return ClassicStats{
		Len:         m.Len(),
		Cells:       len(t.cells),
		Stashed:     len(t.stash),
		Rehashes:    t.rehashes,
		LongestWalk: t.longestWalk,
		Bytes:       int(unsafe.Sizeof(*t)) + (cap(t.cells)+cap(t.stash))*int(unsafe.Sizeof(cell[K, V]{})) + t.nans.Bytes(),
	}
}
