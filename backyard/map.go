package backyard

//go:generate go run ../internal/format/encode/gen Map[K,V] Set[K]

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// A Map is a dictionary that takes little more space than its keys and values,
// and whose every Insert, Lookup and Delete does a bounded amount of work. Make
// one with [New] or [NewWith].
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
	s, err := settingsOf(&c).settle(entryBytes(typ.Entry.Size()))
	if err != nil {
		return nil, err
	}
	source, t := hashing.NewSource(c.Seed, c.Hash), new(typedTable[K, V])
	t.table.init(typ, source.Function(), s)
	return &Map[K, V]{t}, nil
}

// table returns m's table, or nil if m is nil or the zero value.
func (m *Map[K, V]) table() *table {
	if m == nil || m.t == nil {
		return nil
	}
	return &m.t.table
}

// Lookup returns the value of key. It probes the key's bins and, unless the
// backyard is empty, two cells there and at most four places in its queue.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if m == nil || m.t == nil {
		return value, false
	}
	var hash uint64
	t := &m.t.table
	if f := &t.yard.Hash; unsafe.Sizeof(key) <= 8 && f.Method() == hashing.ByWord {
		hash = f.Word(hashing.WordOf(key))
	} else {
		hash = hashing.Of(f, key)
	}
	if b := &t.bins; b.plain {
		tag, size := tags.PatternOf(uint8(hash)), unsafe.Sizeof(deamortized.Entry[K, V]{})
		for hashes, second := binHashes(hash), false; ; hashes, second = hashes.rest(), true {
			bin := b.index.Index(hashes.first())
			slots := b.entries.Unchecked(bin*groupSlots, size)
			for s := b.tags.Unchecked(bin).matchPattern(tag); s != 0; s = s.rest() {
				if e := (*deamortized.Entry[K, V])(unsafe.Add(slots, uintptr(s.first())*size)); e.Key == key {
					return e.Value, true
				}
			}
			if second {
				break
			}
		}
		if t.yard.Len() == 0 || !t.yard.MayHave(hash) {
			return value, false
		}
	}
	if e, _ := find[K, V](t, key, hash); e != nil {
		return e.Value, true
	}
	return value, false
}

// find returns the entry of key and its place, or nil.
//
//go:noinline
func find[K comparable, V any](t *table, key K, hash uint64) (*deamortized.Entry[K, V], place) {
	e, p := t.find(hash, func(e unsafe.Pointer) bool { return (*deamortized.Entry[K, V])(e).Key == key })
	return (*deamortized.Entry[K, V])(e), p
}

// Insert sets the value of key and returns what it held. Beyond a Lookup, it
// makes at most Config.MovesPerInsert moves. While the Map grows it also splits
// one bin and eight cells of the backyard, and may allocate one page.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	t := m.table()
	if t == nil {
		panic(encode.ZeroTableWrite + "backyard.New")
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	var hash uint64
	if f := &t.yard.Hash; unsafe.Sizeof(key) <= 8 && f.Method() == hashing.ByWord {
		hash = f.Word(hashing.WordOf(key))
	} else {
		hash = hashing.OfKept(f, key)
	}
	if nan.Is(key) {
		m.t.nans.Add(key, value)
		return old, false
	}
	if e := (*deamortized.Entry[K, V])(t.admitPlainly(hash)); e != nil {
		e.Key, e.Value = key, value
		return old, false
	}
	if e, _ := find[K, V](t, key, hash); e != nil {
		old, e.Key, e.Value = e.Value, key, value
		return old, true
	}
	e, w := t.admit(hash)
	*(*deamortized.Entry[K, V])(e) = deamortized.Entry[K, V]{Key: key, Value: value}
	t.yard.finish(&t.bins, w)
	return old, false
}

// Delete removes key and returns what it held. It probes the same places as
// Lookup, and moves no other entry.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	t := m.table()
	if t == nil {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	e, place := find[K, V](t, key, hashing.Of(&t.yard.Hash, key))
	if e == nil {
		return old, false
	}
	old, *e = e.Value, deamortized.Entry[K, V]{}
	t.remove(place)
	return old, true
}

// Len returns the number of entries, in constant time.
func (m *Map[K, V]) Len() int {
	if m.table() == nil {
		return 0
	}
	return m.t.table.len() + m.t.nans.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary], in time
// proportional to the capacity. Changes in the loop body keep their bounds.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return func(yield func(K, V) bool) { m.all(yield) } }

func (m *Map[K, V]) all(yield func(K, V) bool) {
	t := m.table()
	if t == nil {
		return
	}
	l, nans := t.yard.Begin(t), &m.t.nans
	defer t.yard.Loops.End(l)
	if t.scan(l, func(p unsafe.Pointer) bool {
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
			m.t.nans.Sample(n, &t.yard.Loops, (*space)(t), t.len(), yield, func(p unsafe.Pointer) bool {
				e := (*deamortized.Entry[K, V])(p)
				return yield(e.Key, e.Value)
			})
		}
	}
}

// Clear removes every entry and keeps the storage for reuse. It takes time
// proportional to the capacity.
func (m *Map[K, V]) Clear() {
	if m.table() == nil {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.t.nans.Clear()
	m.t.table.clear()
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
		if t := m.table(); t != nil && t.yard.Loops.Running() {
			return nil, nil
		} else if t == nil || t.yard.room < n {
			c = m.Clone()
			c.t.table.yard.reserve(&c.t.table.bins, &c.t.table.bins.index, n)
		}
		return c.encoder(), func() { encode.Adopt(&m.t, c.t) }
	}}
}

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	return m.t.table.check(func(a, b unsafe.Pointer) bool {
		return (*deamortized.Entry[K, V])(a).Key == (*deamortized.Entry[K, V])(b).Key
	})
}
