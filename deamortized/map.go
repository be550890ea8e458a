package deamortized

//go:generate go run ../internal/format/encode/gen Map[K,V]

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// A Map is a dictionary whose every Insert, Lookup and Delete does a bounded
// amount of work. Make one with [New] or [NewWith].
//
// The zero value and a nil pointer read as empty, and Insert on one panics. Like a
// built-in map, a Map is a reference: a copy of it shares its entries.
type Map[K comparable, V any] struct {
	t *typedTable[K, V]
}

type typedTable[K comparable, V any] struct {
	table table
	nans  nan.List[K, V]
}

// This instantiation also makes the compiler export the bodies of the internal
// packages' helpers, so that they are inlined where users instantiate Map.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// New returns an empty Map with room for n entries, in time proportional to n.
// Like make, it treats a negative or excessive n as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	m, _ := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, entryBytes(unsafe.Sizeof(deamortized.Entry[K, V]{})))})
	return m
}

// NewWith returns an empty Map, or an error that names each field of c that is
// out of range. It takes time proportional to c.Capacity.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	typ := deamortized.TypeOf[K, V]()
	shape, moves, err := settle(c.Capacity, c.MovesPerInsert, c.Slack, c.DetectCycles, typ.Entry.Size())
	if err != nil {
		return nil, err
	}
	source, t := hashing.NewSource(c.Seed, c.Hash), &typedTable[K, V]{table: table{limit: moves}}
	t.table.Init(typ, source.Function(), shape)
	return &Map[K, V]{t}, nil
}

// table returns m's table, or nil if m is nil or the zero value.
func (m *Map[K, V]) table() *table {
	if m == nil || m.t == nil {
		return nil
	}
	return &m.t.table
}

// Lookup returns the value of key. It probes two cells and at most four places in
// the queue.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if m == nil || m.t == nil {
		return value, false
	}
	var hash uint64
	t := &m.t.table.Table
	if unsafe.Sizeof(key) <= 8 && t.Hash.Method() == hashing.ByWord {
		hash = t.Hash.Word(hashing.WordOf(key))
	} else {
		hash = hashing.Of(&t.Hash, key)
	}
	e := (*deamortized.Entry[K, V])(t.Candidate(hash, unsafe.Sizeof(deamortized.Entry[K, V]{})))
	if e == nil && !t.MayQueue(hash) {
		return value, false
	}
	if e == nil || e.Key != key {
		if e, _ = deamortized.Find[K, V](t, key, hash); e == nil {
			return value, false
		}
	}
	return e.Value, true
}

// Insert sets the value of key and returns what it held. Beyond a Lookup, it
// makes at most Config.MovesPerInsert moves; while the Map grows it makes up to
// eight more, and may allocate one page.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	t := m.table()
	if t == nil {
		panic(encode.ZeroTableWrite + "deamortized.New")
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	var hash uint64
	if unsafe.Sizeof(key) <= 8 && t.Hash.Method() == hashing.ByWord {
		hash = t.Hash.Word(hashing.WordOf(key))
	} else {
		hash = hashing.OfKept(&t.Hash, key)
	}
	if t.MayHave(hash) {
		if e, _ := deamortized.Find[K, V](&t.Table, key, hash); e != nil {
			old, e.Key, e.Value = e.Value, key, value
			return old, true
		}
	}
	if nan.Is(key) {
		m.t.nans.Add(key, value)
		return old, false
	}
	e, grown, moves := t.admit(hash)
	*(*deamortized.Entry[K, V])(e) = deamortized.Entry[K, V]{Key: key, Value: value}
	t.finish(grown, moves)
	return old, false
}

// Delete removes key and returns what it held. It costs as much as Lookup, and
// moves no other entry.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	t := m.table()
	if t == nil {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	e, place := deamortized.Find[K, V](&t.Table, key, hashing.Of(&t.Hash, key))
	if e == nil {
		return old, false
	}
	old, *e = e.Value, deamortized.Entry[K, V]{}
	t.Remove(place)
	return old, true
}

// Len returns the number of entries, in constant time.
func (m *Map[K, V]) Len() int {
	if m.table() == nil {
		return 0
	}
	return m.t.table.Len() + m.t.nans.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary], in time
// proportional to the capacity. Changes in the loop body keep their bounds.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return func(yield func(K, V) bool) { m.all(yield) } }

func (m *Map[K, V]) all(yield func(K, V) bool) {
	t := m.table()
	if t == nil {
		return
	}
	l, nans := t.Begin(t), &m.t.nans
	defer t.Loops.End(l)
	if t.Scan(l, nil, nil, func(p unsafe.Pointer) bool {
		e := (*deamortized.Entry[K, V])(p)
		return yield(e.Key, e.Value)
	}) {
		nans.Finish(l, yield)
	}
}

// Sample yields min(n, Len) distinct entries, which each loop chooses afresh, and of which every
// entry is equally likely to be one. It takes time in proportion to n, or to the capacity if m is
// nearly empty. It is a read, and its body may do what All's may.
func (m *Map[K, V]) Sample(n int) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if t := m.table(); t != nil {
			m.t.nans.Sample(n, &t.Loops, (*deamortized.Space)(&t.Table), t.Len(), yield, func(p unsafe.Pointer) bool {
				e := (*deamortized.Entry[K, V])(p)
				return yield(e.Key, e.Value)
			})
		}
	}
}

// Clear removes every entry and keeps the tables for reuse. It takes time
// proportional to the capacity.
func (m *Map[K, V]) Clear() {
	if m.table() == nil {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.t.nans.Clear()
	m.t.table.Clear()
}

// Clone returns a copy of m, in time proportional to the capacity. Keys and
// values are copied by assignment. The copy of a nil or zero Map is ready for use.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if m.table() == nil {
		return New[K, V](0)
	}
	c := &typedTable[K, V]{nans: m.t.nans}
	m.t.table.cloneTo(&c.table)
	return &Map[K, V]{c}
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	if m.table() == nil {
		return Stats{}
	}
	return m.t.table.stats(m.Len(), int(unsafe.Sizeof(*m.t))+m.t.nans.Bytes())
}

// encoder returns m as the encoders see it.
//
//go:noinline
func (m *Map[K, V]) encoder() *encode.Table {
	return &encode.Table{View: view.Of(m), Zero: m.table() == nil, Make: func() error {
		if m.t == nil {
			*m = *New[K, V](0)
		}
		return nil
	}, StandIn: func(n int) (*encode.Table, func()) {
		c := m
		if t := m.table(); t != nil && t.Loops.Running() {
			return nil, nil
		} else if t == nil || t.Stats().Room < n {
			c = m.Clone()
			c.t.table.reserve(n)
		}
		return c.encoder(), func() { encode.Adopt(&m.t, c.t) }
	}}
}

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	t := &m.t.table.Table
	return t.Check(func(p unsafe.Pointer) unsafe.Pointer {
		e, _ := deamortized.Find[K, V](t, (*deamortized.Entry[K, V])(p).Key, t.HashOf(p))
		return unsafe.Pointer(e)
	})
}
