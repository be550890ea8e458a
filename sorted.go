package aviary

import (
	"cmp"
	"iter"
	"slices"

	"github.com/aviary/aviary/internal/base/nan"
)

// Sorted returns a view of d whose All goes in order of key. Every other call goes
// to d.
//
// Saving the view gives a file that depends on the contents alone, whatever d's kind,
// Config and history. Two or more NaN keys are the exception: nothing tells them
// apart, so they come first, in d's order.
//
// Each loop copies and sorts the keys, in O(n log n) time, looks each one up as its
// turn comes, and wipes the copy when it ends. Its body may change d. A key that is
// not in the copy is not yielded.
func Sorted[K cmp.Ordered, V any](d Dictionary[K, V]) Dictionary[K, V] {
	return &sorted[K, V]{d, slices.Sort[[]K]}
}

// SortedFunc is [Sorted] in the order of compare, which is as for [slices.SortFunc].
// The order depends on the contents alone if compare returns zero only for equal keys.
// Keys that hold a NaN come first, and are not passed to it.
func SortedFunc[K comparable, V any](d Dictionary[K, V], compare func(a, b K) int) Dictionary[K, V] {
	if compare == nil {
		panic("aviary: SortedFunc with a nil compare function")
	}
	return &sorted[K, V]{d, func(keys []K) { slices.SortFunc(keys, compare) }}
}

type sorted[K comparable, V any] struct {
	Dictionary[K, V]
	sort func([]K)
}

func (s *sorted[K, V]) underlying() any { return s.Dictionary }

// viewed returns the dictionary that d is a view of, or else d.
func viewed(d any) any {
	if s, ok := d.(interface{ underlying() any }); ok {
		return viewed(s.underlying())
	}
	return d
}

func (s *sorted[K, V]) All() iter.Seq2[K, V] { return s.all }

func (s *sorted[K, V]) all(yield func(K, V) bool) {
	keys, nans := make([]K, 0, s.Len()), false
	defer func() { clear(keys) }()
	for key := range s.Dictionary.All() {
		if nan.Is(key) {
			nans = true
			continue
		}
		old := keys
		if keys = append(keys, key); cap(keys) != cap(old) { // d has a concurrent writer
			clear(old)
		}
	}
	s.sort(keys)

	// Lookup cannot find a NaN, so only d's own loop knows whether it is still there.
	if nans {
		for key, value := range s.Dictionary.All() {
			if nan.Is(key) && !yield(key, value) {
				return
			}
		}
	}
	for _, key := range keys {
		if value, ok := s.Lookup(key); ok && !yield(key, value) {
			return
		}
	}
}
