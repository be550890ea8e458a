package arena

import "iter"

// Fixed is an arena of records of type T, at positions from 0 to Len-1. Make one
// with [NewFixed]. Copies, the zero value and a nil pointer are as for a [Variable].
type Fixed[T any] struct {
	// With one element per record there is a single class, and the procedures of
	// section 4.2 are those of section 4.1.
	records Variable[T]
}

// NewFixed returns an empty arena, which calls moved, unless it is nil, just after
// each record that it moves. That function may call Get and Set, and must not
// otherwise use the arena. If it panics, the call in progress still completes.
func NewFixed[T any](moved func(from, to int)) *Fixed[T] {
	return &Fixed[T]{*NewVariable[T](moved)}
}

// variable returns the records, or nil if a is nil.
func (a *Fixed[T]) variable() *Variable[T] {
	if a == nil {
		return nil
	}
	return &a.records
}

// Alloc stores record and returns its position, in constant time. An arena holds
// fewer than 2^32 records (2^31 where int has 32 bits).
//
// Do not put a position in record. Alloc usually moves another record before it
// stores this one, and nothing can correct its argument, so Alloc(node{next: head})
// may store where head used to be. Allocate the record unlinked, and then link it
// with Set, as the example of a linked list does.
func (a *Fixed[T]) Alloc(record T) (pos int, err error) { return a.variable().Alloc([]T{record}) }

// Free wipes the record at pos and releases its space, in constant time.
func (a *Fixed[T]) Free(pos int) error { return a.variable().Free(pos) }

// Get returns the record at pos, in constant time.
func (a *Fixed[T]) Get(pos int) (record T, err error) {
	if at := a.variable().At(pos); at != nil {
		return *at, nil
	}
	return record, a.variable().layout().outside(pos)
}

// Set replaces the record at pos, in constant time.
func (a *Fixed[T]) Set(pos int, record T) error {
	if a.variable().At(pos) == nil {
		return a.variable().layout().outside(pos)
	}
	a.records.t.store(pos, []T{record})
	return nil
}

// Len returns the number of records.
func (a *Fixed[T]) Len() int {
	if l := a.variable().layout(); l != nil {
		return l.len
	}
	return 0
}

// All yields each position and its record, in order. The loop body must not call
// Alloc, Free or Clear.
func (a *Fixed[T]) All() iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		for pos := 0; pos < a.Len() && yield(pos, *a.variable().At(pos)); pos++ {
		}
	}
}

// Clear wipes every record and releases all the space, in linear time.
func (a *Fixed[T]) Clear() { a.variable().Clear() }

// Stats describes the arena in constant time.
func (a *Fixed[T]) Stats() Stats { return a.variable().Stats() }
