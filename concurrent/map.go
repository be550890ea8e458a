package concurrent

//go:generate go run ../internal/format/encode/gen Map[K,V]

import (
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
)

// Config configures a [Map]. The zero value is what New(0) uses.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit, under any churn, before the
	// map grows. After Clear, the map returns to this size once it is filled again.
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
// The zero value is an empty Map, ready to use, and a nil pointer reads as empty. Like a
// built-in map, a Map that has been written to is a reference: a copy of it shares its entries.
type Map[K comparable, V any] struct {
	//lint:ignore U1000 see its type
	shared
	c *typedCore[K, V] // nil until the first write, which other goroutines may be making
}

// shared tells aviary.Save that a Map may change while it is read.
//
//lint:ignore U1000 package encode looks for its method
type shared encode.Shared

// A typedCore has its types only so that one kind of Map cannot be converted to another.
type typedCore[K comparable, V any] core

// Besides checking the type, this instantiation makes the compiler export the
// bodies of the internal packages' helpers, so that they inline in users' code.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// New returns an empty Map with room for n entries. Like make, it treats an n
// that is negative or too large as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	m, _ := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, unsafe.Sizeof(entry[K, V]{})+1)})
	return m
}

// NewWith returns an empty Map, or an error if c.Capacity is out of range.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	if err := capacity.Check("concurrent", c.Capacity, unsafe.Sizeof(entry[K, V]{})+1); err != nil {
		return nil, err
	}
	source := hashing.NewSource(c.Seed, c.Hash)
	return &Map[K, V]{c: (*typedCore[K, V])(newCore(kindOf[K, V](), source.Quick(), c.Capacity))}, nil
}

// core returns m's core, or nil if m is nil or the zero value.
func (m *Map[K, V]) core() *core {
	if m == nil {
		return nil
	}
	return (*core)(atomic.LoadPointer((*unsafe.Pointer)(unsafe.Pointer(&m.c))))
}

// table returns the table that m has now, or nil.
func (m *Map[K, V]) table() *table { return m.core().current() }

// writable returns m's core, making it if m is the zero value and no other goroutine is quicker.
//
//go:noinline
func (m *Map[K, V]) writable() *core {
	if m == nil {
		panic(encode.ZeroTableWrite + "concurrent.New")
	}
	if m.core() == nil {
		setOnce((*unsafe.Pointer)(unsafe.Pointer(&m.c)), unsafe.Pointer(New[K, V](0).c))
	}
	return m.core()
}

// Len returns the number of entries, in constant time and with no lock.
//
// It is exact when no write is in progress. Otherwise it may or may not count a key
// that is being inserted or deleted during the call, and counts no key twice.
func (m *Map[K, V]) Len() int { return m.table().len() }

// Clear removes every entry, at one instant, and gives up the storage. A Map with a capacity
// allocates it again in a few steps, as entries arrive.
//
// Clear waits for no other call. A callback that is running counts as coming before the Clear,
// so its result is dropped, and a later callback on the same key does not wait for it.
func (m *Map[K, V]) Clear() { m.core().clear() }

// Clone returns a Map with the same hash function and capacity, and the entries
// that All yields. Keys and values are copied by assignment. The copy of a nil
// pointer is a zero Map.
func (m *Map[K, V]) Clone() *Map[K, V] {
	c := &Map[K, V]{c: (*typedCore[K, V])(m.table().like())}
	m.each(everyEntry, func(key K, value V) bool {
		c.Insert(key, value)
		return true
	})
	return c
}

// Grow makes room for n more entries, as if the Map had been made with a capacity of
// Len()+n. Like New, it treats a negative or excessive n as 0. If it has to make room,
// it takes linear time and holds up writers as Shrink does.
func (m *Map[K, V]) Grow(n int) {
	if capacity.Hint(n, unsafe.Sizeof(entry[K, V]{})+1) > 0 {
		m.writable().reserve(n)
	}
}

// Shrink gives back the memory that the present entries do not need, including what
// a capacity reserved. It takes linear time, and holds the old storage until the new
// is complete. All writers wait meanwhile; readers do not.
func (m *Map[K, V]) Shrink() { m.core().shrink() }

// Stats describes m, in time proportional to its segments and overflowed entries.
// It takes no lock, so beside writers its figures may be from different moments.
func (m *Map[K, V]) Stats() Stats { return m.table().stats() }

// encoder returns m as the encoders see it.
//
//go:noinline
func (m *Map[K, V]) encoder() *encode.Table {
	return &encode.Table{View: view.Of(m), Zero: m.core() == nil, Shared: true, Make: func() error {
		m.writable()
		return nil
	}, StandIn: func(n int) (*encode.Table, func()) {
		c := &Map[K, V]{c: (*typedCore[K, V])(m.table().like())}
		c.Grow(n)
		return c.encoder(), func() {
			if setOnce((*unsafe.Pointer)(unsafe.Pointer(&m.c)), unsafe.Pointer(c.c)); m.core() != c.core() && !m.core().adopt(c.table()) {
				c.each(everyEntry, func(key K, value V) bool {
					m.Insert(key, value)
					return true
				})
			}
		}
	}}
}
