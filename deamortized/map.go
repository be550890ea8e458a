package deamortized

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// A Map is a dictionary whose every Insert, Lookup and Delete does a bounded
// amount of work. Make one with [New] or [NewWith].
//
// The zero value and a nil pointer read as empty, and Insert on one panics.
type Map[K comparable, V any] struct {
	encoders[K, V]

	table     deamortized.Table[K, V]
	nans      nan.List[K, V]
	loops     loops.Set
	moves     int // Config.MovesPerInsert
	mostMoves int
}

// This instantiation also makes the compiler export the bodies of the internal
// packages' helpers, so that they are inlined where users instantiate Map.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// New returns an empty Map with room for n entries, in time proportional to n.
// Like make, it treats a negative or excessive n as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	m, _ := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, entryBytes[K, V]())})
	return m
}

// NewWith returns an empty Map, or an error that names each field of c that is
// out of range. It takes time proportional to c.Capacity.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	m := new(Map[K, V])
	if err := m.init(c); err != nil {
		return nil, err
	}
	return m, nil
}

// init makes a zero m ready for use.
func (m *Map[K, V]) init(c Config[K]) error {
	c, err := c.settle(entryBytes[K, V]())
	if err != nil {
		return err
	}
	source := hashing.NewSource(c.Seed, c.Hash)
	m.table, m.moves = deamortized.Make[K, V](source.Draw(0), c.shape()), c.MovesPerInsert
	m.table.Loops = &m.loops
	encode.Bind(&m.encoders, m)
	return nil
}

// unmade reports whether m is nil or the zero value.
func (m *Map[K, V]) unmade() bool { return m == nil || m.IsZero() }

// own begins every write.
func (m *Map[K, V]) own() {
	if m.unmade() {
		panic(encode.Unmade + "deamortized.New")
	}
	encode.Bind(&m.encoders, m)
}

// Lookup returns the value of key. It probes two cells and, unless the queue is
// empty, four places there.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if m.unmade() {
		return value, false
	}
	return m.table.Lookup(key)
}

// Insert sets the value of key and returns what it held. Beyond a Lookup, it
// makes at most Config.MovesPerInsert moves; while the Map grows it makes up to
// eight more, and may allocate one page.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := &m.table
	var hash uint64
	if t.Hasher.Inline() {
		hash = t.Hasher.HashInline(key)
	} else {
		hash = t.Hasher.HashKept(key)
	}
	if e := t.Find(key, hash); e != nil {
		old, e.Key, e.Value = e.Value, key, value
		return old, true
	}
	if nan.Is(key) {
		m.nans.Add(key, value)
		return old, false
	}

	grown := 0
	if t.NeedsGrowth() {
		grown = t.Grow(new(paged.Budget))
	}
	moves := t.Add(deamortized.Entry[K, V]{Key: key, Value: value}, hash, m.moves, nil)
	m.mostMoves = max(m.mostMoves, grown+moves)
	return old, false
}

// Delete removes key and returns what it held. It costs as much as Lookup, and
// moves no other entry.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	if m.unmade() {
		return old, false
	}
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	return m.table.Delete(key, m.table.Hasher.Hash(key))
}

// Len returns the number of entries, in constant time.
func (m *Map[K, V]) Len() int {
	if m.unmade() {
		return 0
	}
	return m.table.Len() + m.nans.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary], in time
// proportional to the capacity. Changes in the loop body keep their bounds.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return func(yield func(K, V) bool) { m.all(yield) } }

func (m *Map[K, V]) all(yield func(K, V) bool) {
	if m.unmade() {
		return
	}
	l := m.table.Begin(&m.table)
	defer m.table.Loops.End(l)
	if m.table.Scan(l, nil, nil, yield) {
		m.nans.Finish(l, yield)
	}
}

// Clear removes every entry and keeps the tables for reuse. It takes time
// proportional to the capacity.
func (m *Map[K, V]) Clear() {
	if m.unmade() {
		return
	}
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.table.Loops.Cleared()
	m.nans.Clear()
	m.table.Clear()
}

// Clone returns a copy of m, in time proportional to the capacity. Keys and
// values are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if m.unmade() {
		return New[K, V](0)
	}
	c := &Map[K, V]{table: m.table.Clone(), nans: m.nans, moves: m.moves, mostMoves: m.mostMoves}
	c.table.Loops = &c.loops
	encode.Bind(&c.encoders, c)
	return c
}

// Stats describes a [Map]. The records and counts cover its whole life.
type Stats struct {
	Len      int  // entries
	Capacity int  // entries that fit before the tables next double
	Cells    int  // cells in both tables
	Growing  bool // whether a doubling is under way
	Queued   int  // entries that are waiting for a cell
	Bytes    int  // memory held, without what keys and values point to

	MostMoves    int // most moves that one Insert has made, growth included
	LongestQueue int // most entries that have waited at once
	Stashes      int // walks sent to the back of the queue

	// QueueOverflows counts the times that the queue had to grow, or that an
	// entry found all its places there taken. Such an entry joins a chain,
	// which lookups follow, so while this is 0 no lookup exceeds six probes.
	QueueOverflows int

	// DetectorOverflows counts the walks that were stashed because the cycle
	// detector had no room for their next move.
	DetectorOverflows int
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	if m.unmade() {
		return Stats{}
	}
	s := m.table.Stats()
	return Stats{
		Len:               m.Len(),
		Capacity:          s.Room,
		Cells:             s.Cells,
		Growing:           s.Growing,
		Queued:            s.Queued,
		Bytes:             int(unsafe.Sizeof(*m)) + s.Bytes + m.nans.Bytes(),
		MostMoves:         m.mostMoves,
		LongestQueue:      s.LongestQueue,
		Stashes:           s.Stashes,
		QueueOverflows:    s.QueueOverflows,
		DetectorOverflows: s.DetectorOverflows,
	}
}

// check reports the first broken invariant.
func (m *Map[K, V]) check() error { return m.table.Check() }
