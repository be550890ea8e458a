package backyard

import (
	"iter"
	"reflect"

	"golang.org/x/exp/constraints"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
)

// SetConfig configures a [Set]. The zero value is ready to use.
type SetConfig struct {
	// Capacity is the number of keys that fit before the Set grows.
	Capacity int

	// Seed makes the layout and the order of All reproducible. Zero draws one.
	Seed hashfn.Seed

	// KeyBits promises that every key is below 2^KeyBits (log u in the paper).
	// Each bit less saves a bit per key. Zero means the width of the key's type.
	KeyBits int
}

// A Set is an exact set of unsigned integers that takes less space than an
// array of them, once it holds some tens of thousands and is nearly full. Every
// Insert, Contains and Delete does a bounded amount of work. Make one with
// [NewSet] or [NewSetWith].
//
// Any number of goroutines may call Contains, Len, All, Stats and Clone at
// once. A writer needs the Set to itself.
//
// The zero value and a nil pointer read as empty, and Insert on one panics. Like a
// built-in map, a Set is a reference: a copy of it shares its keys.
//
// A saved Set has each key at its type's full width. To load a key that is wider than
// SetConfig.KeyBits is an [aviary.ErrType].
type Set[K constraints.Unsigned] struct {
	t *typedSet[K]
}

// A typedSet has its type only so that one kind of Set cannot be converted to another.
type typedSet[K constraints.Unsigned] set

// NewSet returns an empty Set with room for n keys, in time proportional to n.
// Like make, it treats a negative or excessive n as 0.
func NewSet[K constraints.Unsigned](n int) *Set[K] {
	s, _ := NewSetWith[K](SetConfig{Capacity: capacity.Hint(n, setKeyBytes)})
	return s
}

// NewSetWith returns an empty Set, or an error that names each field of c that
// is out of range. It takes time proportional to c.Capacity, or to the number
// of possible keys if that is less.
func NewSetWith[K constraints.Unsigned](c SetConfig) (*Set[K], error) {
	t, err := newSet(reflect.TypeOf(K(0)), c)
	if err != nil {
		return nil, err
	}
	return &Set[K]{(*typedSet[K])(t)}, nil
}

// table returns s's table, or nil if s is nil or the zero value.
func (s *Set[K]) table() *set {
	if s == nil {
		return nil
	}
	return (*set)(s.t)
}

// Contains reports whether key is in s. It reads one bucket of one bin and, if
// that fails, two cells of the backyard and at most four places in its queue.
func (s *Set[K]) Contains(key K) bool { return s.table().contains(uint64(key)) }

// Insert adds key and reports whether it was absent. It places at most six
// keys, each of which shifts at most a bin's worth of bits. While the Set grows
// it also splits one bin and eight cells, and may allocate one page.
//
// It panics, changing nothing, if key is wider than SetConfig.KeyBits.
func (s *Set[K]) Insert(key K) (added bool) { return s.table().insert(uint64(key)) }

// Delete removes key and reports whether it was present. Beyond a Contains, it
// shifts at most a bin's worth of bits.
func (s *Set[K]) Delete(key K) (deleted bool) { return s.table().delete(uint64(key)) }

// Len returns the number of keys, in constant time.
func (s *Set[K]) Len() int { return s.table().len() }

// All yields every key, in no particular order and in time proportional to the
// capacity. The loop body may change s, as in a range over a map: a key present
// throughout is yielded once, a deleted one is not yielded afterwards, and a
// new one may or may not be. The changes keep their bounds. The first keys of a
// loop are a fair sample.
func (s *Set[K]) All() iter.Seq[K] {
	return func(yield func(K) bool) { s.table().all(func(key uint64) bool { return yield(K(key)) }) }
}

// Clear removes every key and keeps the storage for reuse. It takes time
// proportional to the capacity.
func (s *Set[K]) Clear() { s.table().clear() }

// Clone returns a copy of s, in time proportional to the capacity. The copy of a nil or
// zero Set is ready for use.
func (s *Set[K]) Clone() *Set[K] {
	if s.table() == nil {
		return NewSet[K](0)
	}
	return &Set[K]{(*typedSet[K])(s.table().clone())}
}

// SetStats describes a [Set]. The records and counts cover its whole life.
type SetStats struct {
	Len      int  // keys
	Capacity int  // keys that fit before the bins next double
	KeyBits  int  // width of the widest key that Insert accepts
	Bins     int  // bins in the first level
	BinSize  int  // slots in each
	Growing  bool // whether a doubling is under way
	Backyard int  // keys outside the bins
	Queued   int  // those of them that are waiting for a cell
	Bytes    int  // memory held

	MostMoves      int // most moves that one Insert has made, growth included
	LongestQueue   int // most keys that have waited at once
	QueueOverflows int // as in [Stats]
}

// Stats describes s in constant time.
func (s *Set[K]) Stats() SetStats { return s.table().stats() }

// encoder returns s as the encoders see it.
//
//go:noinline
func (s *Set[K]) encoder() *encode.Table {
	return &encode.Table{
		View:  view.OfSet(s),
		Set:   true,
		Zero:  s.table() == nil,
		Admit: func(key reflect.Value) error { return s.table().admit(key.Uint()) },
		Make: func() error {
			if s.t == nil {
				*s = *NewSet[K](0)
			}
			return nil
		},
		StandIn: func(n int) (*encode.Table, func()) {
			c := s
			if t := s.table(); t != nil && t.yard.Loops.Running() {
				return nil, nil
			} else if t == nil || t.yard.room < n {
				c = s.Clone()
				t = c.table()
				t.yard.reserve(&t.bins, &t.bins.index, n)
			}
			return c.encoder(), func() { encode.Adopt(&s.t, c.t) }
		},
	}
}
