package concurrent

import (
	"iter"
	"sync"
	"sync/atomic"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/format/encode"
)

// Config configures a [Map]. The zero value is what New(0) uses.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit, under any churn, before the
	// map grows. Clear returns the map to this size.
	Capacity int

	// Seed fixes the hash function. Zero draws one.
	Seed hashfn.Seed

	// Hash is the family from which the map draws its one function, which many
	// goroutines may call at once. It must not change the map. Nil picks a fast
	// one for K.
	Hash hashfn.Family[K]
}

// A Map is a cuckoo hash table that implements [aviary.Dictionary], and whose
// methods may be called from any number of goroutines at once.
//
// The zero value is an empty Map, ready to use, and a nil *Map reads as empty.
// A Map must not be copied after first use.
type Map[K comparable, V any] struct {
	//lint:ignore U1000 see its type
	shared
	encoders[K, V]

	table atomic.Pointer[table[K, V]] // nil until the first write

	// Locks are taken in this order: shrinking, the stripes of a segment from the
	// lowest up, replacing. Only the holder of shrinking locks several segments.
	shrinking sync.Mutex
	replacing sync.Mutex // held to replace a table that is not nil
}

// Besides checking the type, this instantiation makes the compiler export the
// bodies of the internal packages' helpers, so that they inline in users' code.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// New returns an empty Map with room for n entries. Like make, it treats an n
// that is negative or too large as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	m := new(Map[K, V])
	m.start(hashing.Source[K]{}, capacity.Hint(n, entryBytes[K, V]()))
	return m
}

// NewWith returns an empty Map, or an error if c.Capacity is out of range.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	if err := capacity.Check("concurrent", c.Capacity, entryBytes[K, V]()); err != nil {
		return nil, err
	}
	m := new(Map[K, V])
	m.start(hashing.NewSource(c.Seed, c.Hash), c.Capacity)
	return m, nil
}

// start gives m its first table, unless another goroutine is quicker.
//
//go:noinline
func (m *Map[K, V]) start(source hashing.Source[K], n int) *table[K, V] {
	t := table[K, V]{hasher: source.Quick(), layout: layoutOf[K, V](), capacity: n}
	encode.BindShared(&m.encoders, m)
	m.table.CompareAndSwap(nil, t.emptied(n))
	return m.table.Load()
}

// readable returns m's table, or nil if it has none.
func (m *Map[K, V]) readable() *table[K, V] {
	if m == nil {
		return nil
	}
	return m.table.Load()
}

// Get returns the value of key, or the zero value if it is absent.
func (m *Map[K, V]) Get(key K) V {
	value, _ := m.Lookup(key)
	return value
}

// Contains reports whether key is present.
func (m *Map[K, V]) Contains(key K) bool {
	_, ok := m.Lookup(key)
	return ok
}

// Len returns the number of entries, in constant time and with no lock.
//
// It is exact when no write is in progress. Otherwise it may or may not count a key
// that is being inserted or deleted during the call, and counts no key twice.
func (m *Map[K, V]) Len() int {
	t := m.readable()
	if t == nil {
		return 0
	}
	return t.len()
}

// All yields the entries, by the rules of [aviary.Dictionary], which here cover
// the changes that other goroutines make as well as the loop body's. It is not a
// snapshot: each key that is present throughout is yielded once, with the value
// that it had just before, and no key is yielded twice.
//
// All takes no lock, so the body may call any method and take any time.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.all(yield) }
}

// Clear removes every entry, at one instant. It waits for no other call. It
// replaces the storage with that of a new Map of the same capacity.
func (m *Map[K, V]) Clear() {
	t := m.table.Load()
	if t == nil {
		return
	}
	// A call that goes on in the old table began before this one ended, so it can
	// be taken to have happened first.
	t = t.emptied(t.capacity)
	m.replacing.Lock()
	m.table.Store(t)
	m.replacing.Unlock()
}

// Clone returns a Map with the same hash function and capacity, and the entries
// that All yields. Keys and values are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	c := new(Map[K, V])
	if t := m.readable(); t != nil {
		encode.Bind(&c.encoders, c)
		c.table.Store(t.emptied(max(t.capacity, t.len())))
		for key, value := range m.all {
			c.Insert(key, value)
		}
	}
	return c
}
