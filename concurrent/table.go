package concurrent

import (
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A table is a directory of segments, and all else that an operation needs. It
// never changes once a Map points to it: growth publishes a copy.
type table[K comparable, V any] struct {
	// The length of the directory is mask+1, a power of two. A segment is at every
	// index that ends in its prefix.
	directory []*segment[K, V]
	mask      uintptr

	hasher   hashing.Function // the same in all the tables of a Map
	layout   layout
	capacity int

	// These are the same in all the tables from one Clear to the next.
	counters counters
	era      *era[K, V]
}

// An era is what belongs to no segment, from one Clear to the next.
type era[K comparable, V any] struct {
	nans       atomic.Pointer[nan.List[K, V]] // never nil
	overflowed atomic.Bool                    // set before any entry overflows
}

// emptied returns a table like t in a new era, with room for n entries.
func (t *table[K, V]) emptied(n int) *table[K, V] {
	c := t.resized(n)
	c.counters, c.era = newCounters(), new(era[K, V])
	c.era.nans.Store(new(nan.List[K, V]))
	return c
}

// resized returns a copy of t with empty segments that have room for n entries.
func (t *table[K, V]) resized(n int) *table[K, V] {
	c, depth := *t, depthFor(n)
	c.directory, c.mask = make([]*segment[K, V], 1<<depth), 1<<depth-1
	for prefix := range c.directory {
		// Compute needs a slot for an absent key even if it stores nothing.
		c.directory[prefix] = newSegment[K, V](t.layout, uint16(prefix), depth, engine.SlotsFor((n+1)>>depth, depth > 0))
	}
	return &c
}

// with returns a copy of t that has parts in place of the segment they succeed.
func (t *table[K, V]) with(parts []*segment[K, V]) *table[K, V] {
	c, stride := *t, 1<<parts[0].depth
	c.directory = slices.Repeat(t.directory, max(stride/len(t.directory), 1))
	c.mask = uintptr(len(c.directory) - 1)
	for _, s := range parts {
		for i := int(s.prefix); i < len(c.directory); i += stride {
			c.directory[i] = s
		}
	}
	return &c
}

// segmentOf returns the segment in which a hash belongs.
func (t *table[K, V]) segmentOf(hash uint64) *segment[K, V] {
	return *(**segment[K, V])(unsafe.Add(unsafe.Pointer(unsafe.SliceData(t.directory)), uintptr(hash>>prefixShift)&t.mask*wordBytes))
}

// segments yields each segment once.
func (t *table[K, V]) segments(yield func(*segment[K, V]) bool) {
	for i, s := range t.directory {
		if int(s.prefix) == i && !yield(s) {
			return
		}
	}
}

// hash returns the hash of key, with no call if that is one or two words.
func (t *table[K, V]) hash(key K) (hash uint64) {
	inline.Do2(func() {
		switch size, method := unsafe.Sizeof(key), t.hasher.Method(); {
		case size <= 8 && method == hashing.ByWord:
			hash = t.hasher.Word(hashing.WordOf(key))
		case (size == 12 || size == 16) && method == hashing.ByPair:
			hash = t.hasher.Pair(hashing.PairOf(&key))
		case size == unsafe.Sizeof("") && method == hashing.ByText:
			hash = t.hasher.Text(textOf(&key))
		default:
			hash = hashing.Of(&t.hasher, key)
		}
	})
	return hash
}

// hashKept is hash for a key that t holds or is to hold.
func (t *table[K, V]) hashKept(key K) (hash uint64) {
	inline.Do3(func() {
		if unsafe.Sizeof(key) >= unsafe.Sizeof("") && t.hasher.Method() == hashing.ByUser {
			hash = hashing.OfKept(&t.hasher, key)
		} else {
			hash = t.hash(key)
		}
	})
	return hash
}

func (t *table[K, V]) len() int { return t.counters.len() + t.era.nans.Load().Len() }

// addNaN adds an entry whose key differs from itself.
func (e *era[K, V]) addNaN(key K, value V) {
	for {
		old := e.nans.Load()
		list := *old
		if list.Add(key, value); e.nans.CompareAndSwap(old, &list) {
			return
		}
	}
}
