package cuckoo

import (
	"iter"

	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A Set is a [Map] without values, which take no room in it.
//
// The zero value is an empty Set, ready to use. Like a built-in map, one that has
// been written to is a reference: a copy of it shares its keys. A nil pointer reads
// as empty.
//
// In Union, Intersection and the like, either set may be nil, and the two may be the same. A new
// set has the hash function of one of them. A key that differs from itself, such as a NaN, is in
// no set but its own.
type Set[K comparable] struct {
	m Map[K, struct{}]
}

// This exports the helpers' bodies, as Map's does.
var _ = (*Set[int]).Contains

// NewSet returns an empty Set with room for n keys. Like make, it treats a negative
// or excessive n as 0.
func NewSet[K comparable](n int) *Set[K] { return &Set[K]{*New[K, struct{}](n)} }

// NewSetWith returns an empty Set, or an error if c.Capacity is negative or too large.
func NewSetWith[K comparable](c Config[K]) (*Set[K], error) {
	m, err := NewWith[K, struct{}](c)
	if err != nil {
		return nil, err
	}
	return &Set[K]{*m}, nil
}

// CollectSet returns a Set of the keys of seq.
func CollectSet[K comparable](seq iter.Seq[K]) *Set[K] {
	s := NewSet[K](0)
	for key := range seq {
		s.Insert(key)
	}
	return s
}

func (s *Set[K]) table() *engine.Table { return s.asMap().table() }

// asMap returns the Map of s, or nil if s is nil.
func (s *Set[K]) asMap() *Map[K, struct{}] {
	if s == nil {
		return nil
	}
	return &s.m
}

// Contains reports whether key is in s. It reads two buckets at most.
func (s *Set[K]) Contains(key K) (ok bool) {
	inline.Do4(func() { _, ok = s.asMap().Lookup(key) })
	return ok
}

// Insert adds key and reports whether it was absent. It costs as much as [Map.Insert].
func (s *Set[K]) Insert(key K) (added bool) {
	inline.Do1(func() {
		_, replaced := s.asMap().Insert(key, struct{}{})
		added = !replaced
	})
	return added
}

// Delete removes key and reports whether it was present.
func (s *Set[K]) Delete(key K) (deleted bool) {
	inline.Do1(func() { _, deleted = s.asMap().Delete(key) })
	return deleted
}

// Len returns the number of keys.
func (s *Set[K]) Len() int { return s.asMap().Len() }

// All yields every key, by the rules of [aviary.Dictionary].
func (s *Set[K]) All() iter.Seq[K] {
	return func(yield func(K) bool) { s.asMap().All()(func(key K, _ struct{}) bool { return yield(key) }) }
}

// Sample is like [Map.Sample].
func (s *Set[K]) Sample(n int) iter.Seq[K] {
	return func(yield func(K) bool) { s.asMap().Sample(n)(func(key K, _ struct{}) bool { return yield(key) }) }
}

// Clear removes every key and keeps the storage for reuse.
func (s *Set[K]) Clear() { s.asMap().Clear() }

// Clone returns a copy of s, with the same capacity and order.
func (s *Set[K]) Clone() *Set[K] { return &Set[K]{*s.asMap().Clone()} }

// Grow is like [Map.Grow].
func (s *Set[K]) Grow(n int) { s.asMap().Grow(n) }

// Shrink is like [Map.Shrink].
func (s *Set[K]) Shrink() { s.asMap().Shrink() }

// Stats describes s, in constant time.
func (s *Set[K]) Stats() Stats { return s.asMap().Stats() }
