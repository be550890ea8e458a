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
	t *table[K, V]
}

// This instantiation also lets users' packages inline the internal helpers.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// Between updates, every field of a table but loops is a function of the Config and the contents.
type table[K comparable, V any] struct {
	hasher hashing.Hasher[K]
	graph  graph[K, V]
	len    int
	band   resize.Band // the lengths that the tables' size serves
	points resize.Points
	slack  float64
	loops  loops.Set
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

// table returns m's table, or nil if m is nil or the zero value.
func (m *Map[K, V]) table() *table[K, V] {
	if m == nil {
		return nil
	}
	return m.t
}

// Lookup returns the value of key. It reads two cells, and searches the stash if
// that is not empty.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	t := m.table()
	if t == nil || t.len == 0 {
		return value, false
	}
	g := &t.graph
	if !t.hasher.Inline() || len(g.stash.Items) != 0 {
		if e, _ := g.find(key, g.nests(t.hasher.Hash(key))); e != nil {
			return e.value, true
		}
		return value, false
	}
	// Which table holds a key is a coin toss, so read both and choose without
	// a branch.
	at := g.nests(t.hasher.HashInline(key))
	first, second := bit(g.cells[at.a].key == key), bit(g.cells[at.b].key == key)
	if first|second == 0 {
		return value, false
	}
	c := &g.cells[at.b^(at.a^at.b)&-first]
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
	t := m.table()
	if t == nil {
		panic("hicuckoo: Insert into a Map that is not from New or NewWith")
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	var hash uint64
	if t.hasher.Inline() {
		hash = t.hasher.HashInline(key)
	} else {
		hash = t.hasher.HashKept(key)
	}
	g := &t.graph
	at := g.nests(hash)
	if g.used.bit(at.a)&g.used.bit(at.b) != 0 { // as a present key's nests are
		if e, c := g.find(key, at); e != nil {
			old = e.value
			g.store(e, entry[K, V]{value, key})
			if c != none && g.cells[c].root() {
				g.store(&g.cells[g.cells[c].next].entry, *e)
			}
			return old, true
		}
	}
	if t.len == t.band.Hi {
		t.resize(t.len+1, nil)
		at = g.nests(hash)
	}
	t.watch()
	g.place(entry[K, V]{value, key}, at)
	g.watching = nil
	t.len++
	return old, false
}

// Delete removes key and returns what it held. It takes constant expected time,
// or linear time at a resize point.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	t := m.table()
	if t == nil || t.len == 0 {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	var hash uint64
	if t.hasher.Inline() {
		hash = t.hasher.HashInline(key)
	} else {
		hash = t.hasher.Hash(key)
	}
	g := &t.graph
	e, c := g.find(key, g.nests(hash))
	if e == nil {
		return old, false
	}
	old = e.value
	switch {
	case t.len == t.band.Lo:
		t.resize(t.len-1, &key)
	case c == none:
		t.watch()
		g.unstash(g.stashIndex(key))
	default:
		t.watch()
		g.remove(c)
	}
	g.watching = nil
	t.len--
	return old, true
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
	t.graph.wipe()
	t.len = 0
	if t.band.Lo != 0 {
		t.resize(0, nil)
	}
}

// Clone returns a copy of m with the same seed, in linear time. Keys and values
// are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	t := m.table()
	if t == nil {
		return nil
	}
	c := &table[K, V]{hasher: t.hasher, graph: t.graph, len: t.len, band: t.band, points: t.points, slack: t.slack}
	g := &c.graph
	g.cells, g.used, g.stash = canon.Copy(g.cells), canon.Copy(g.used), g.stash.Clone()
	canon.Scrub(c)
	return &Map[K, V]{t: c}
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	t := m.table()
	if t == nil {
		return Stats{}
	}
	g := &t.graph
	return Stats{
		Len:     t.len,
		Cells:   len(g.cells) - firstCell,
		Trees:   g.trees,
		Stashed: len(g.stash.Items),
		Bytes:   int(unsafe.Sizeof(*t)) + len(g.cells)*int(unsafe.Sizeof(cell[K, V]{})) + 4*len(g.used) + g.stash.Bytes(),
	}
}

// resize moves every entry but omit, which may be nil, to tables of the size for
// n entries. If the user's hash panics, t stays as it was.
func (t *table[K, V]) resize(n int, omit *K) {
	band := t.points.For(n)
	cells := firstCell + 2*tableSize(band.Size, t.slack)
	other := graph[K, V]{
		cells: make([]cell[K, V], cells),
		used:  make(bitmap, (cells+31)/32),
		stash: canon.NewList[stashed[K, V]](min(band.Hi, stashReserve)),
		rules: t.graph.rules,
	}
	defer other.wipe() // the old tables, or after a panic the new ones

	// Loops are told of the moves at the end, when nothing can panic.
	var moves []move
	if t.loops.Running() {
		moves = make([]move, 0, t.len)
		defer clear(moves[:t.len])
	}
	t.graph.entries(func(p loops.Position, e *entry[K, V]) {
		if omit == nil || e.key != *omit {
			at := other.nests(t.hasher.HashKept(e.key))
			if other.place(*e, at); moves != nil {
				moves = append(moves, move{from: p, nests: at})
			}
		}
	})
	for i, m := range moves {
		moves[i].to = other.position(t.graph.at(m.from).key, m.nests)
	}
	report(&t.loops, moves)
	t.graph, other, t.band = other, t.graph, band
	canon.Scrub(t)
}
