package arena

//go:generate go run ../../internal/format/encode/gen !Fixed[T] !Variable[T]

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/history/canon"
)

// Variable is an arena of records that are each a run of elements of type T. A
// record's position is the index of its first element. The arena keeps only a
// record's padded size, so an owner that needs the exact one stores it in the
// record.
//
// Make one with [NewVariable]. It is a reference: a copy of it shares its records.
// A nil pointer reads as empty. The zero value is an empty arena that reports no
// moves. So as not to show that it has been used, it becomes the zero value again
// when it is emptied, and then shares nothing with its copies.
type Variable[T any] struct {
	_ [0]func() // arenas are not comparable
	t *table[T]
}

type table[T any] struct {
	layout   layout
	memory   memory[T]
	holes    canon.Holes[T]
	fromZero bool // Alloc made it for a zero value
}

// This instantiation lets users' packages inline the helpers.
var _ = (*Variable[int]).At

// Stats describes an arena. They depend on the records' sizes alone.
type Stats struct {
	Records  int // records allocated
	Elements int // elements that they take, with their padding
	Bytes    int // memory held, without what elements point to
}

// NewVariable returns an empty arena, which calls moved, unless it is nil, just
// after each record that it moves. That function may reach elements through At,
// and must not otherwise use the arena. If it panics, the call in progress
// completes without further reports.
func NewVariable[T any](moved func(from, to int)) *Variable[T] {
	// Setting the fields one by one leaves the padding between them zero.
	t := new(table[T])
	t.holes, t.layout.moved = canon.HolesOf[T](), moved
	return &Variable[T]{t: t}
}

// layout returns a's layout, or nil if a is nil or the zero value.
func (a *Variable[T]) layout() *layout {
	if a == nil || a.t == nil {
		return nil
	}
	return &a.t.layout
}

// Alloc stores a copy of record, padded with zeros to a power of two, and returns
// its position. A record has from 1 to 2^30 elements, and an arena fewer than 2^32
// (2^31 where int has 32 bits). It takes O(s log s) time for s elements.
//
// Do not put a position in record. Alloc moves other records before it stores this
// one, and nothing can correct its argument. Allocate the record unlinked, and then
// link it with Write or At, as for [Fixed.Alloc].
func (a *Variable[T]) Alloc(record []T) (pos int, err error) {
	if a == nil {
		panic("arena: Alloc in a nil arena; make one with NewFixed or NewVariable")
	}
	t := a.t
	if t == nil {
		t = NewVariable[T](nil).t
		t.fromZero = true
	}
	var p plan
	if pos, err = t.layout.alloc(&p, len(record)); err != nil {
		return 0, err
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	a.t = t
	t.memory.setLen(t.layout.len)
	defer t.store(pos, record)
	t.layout.perform(&p, t.memory.move)
	return pos, nil
}

// Free wipes the record at pos and releases its space, in O(s log s) time.
func (a *Variable[T]) Free(pos int) error {
	var p plan
	if err := a.layout().free(&p, pos); err != nil {
		return err
	}
	if invariant.Enabled {
		defer invariant.Check(a.t.check)
	}
	defer a.trim()
	a.t.layout.perform(&p, a.t.memory.move)
	return nil
}

// Read fills dst from the start of the record at pos, in time linear in dst,
// which must be no longer than the padded record.
func (a *Variable[T]) Read(pos int, dst []T) error {
	if err := a.layout().checkRead(pos, len(dst)); err != nil {
		return err
	}
	for done := 0; done < len(dst); {
		done += copy(dst[done:], a.t.memory.span(pos+done, len(dst)-done))
	}
	return nil
}

// Write replaces the record at pos, in linear time, by one that pads to the same
// size. Any other would leave the old size on show.
func (a *Variable[T]) Write(pos int, record []T) error {
	if err := a.layout().checkWrite(pos, len(record)); err != nil {
		return err
	}
	a.t.store(pos, record)
	return nil
}

// At returns the address of the element at an index, in constant time, or nil if
// no record covers it. The address is good until the next Alloc, Free or Clear.
// Unlike Write, assigning a whole struct through it may leave junk in its padding.
func (a *Variable[T]) At(index int) *T {
	if a == nil || a.t == nil || uint(index) >= uint(a.t.memory.len) {
		return nil
	}
	return a.t.memory.at(index)
}

// All yields the position and padded size of each record, in order of position.
// The loop body must not call Alloc, Free or Clear.
func (a *Variable[T]) All() iter.Seq2[int, int] {
	return func(yield func(pos, size int) bool) { a.layout().all(yield) }
}

// Clear wipes every record and releases all the space, in linear time.
func (a *Variable[T]) Clear() {
	if l := a.layout(); l != nil {
		l.clear()
		a.trim()
	}
}

// Stats describes the arena in constant time.
func (a *Variable[T]) Stats() Stats {
	s := a.layout().stats()
	if a.layout() != nil {
		s.Bytes = int(unsafe.Sizeof(*a.t)) + a.t.memory.bytes()
	}
	return s
}

// trim wipes and releases the memory that no record covers.
func (a *Variable[T]) trim() {
	a.t.memory.setLen(a.t.layout.len)
	if a.t.fromZero && a.t.layout.len == 0 {
		a.t = nil
	}
}

func (t *table[T]) store(pos int, record []T) {
	for i := range record {
		element := t.memory.at(pos + i)
		*element = record[i]
		t.holes.Zero(element)
	}
	t.memory.zero(pos+len(record), pos+1<<classOf(len(record)))
}

// check reports the first broken invariant.
func (t *table[T]) check() error {
	m := &t.memory
	return t.layout.check(m.len, m.shift(), len(m.books)<<bookShift, func(p int) bool { return *m.page(p) != nil })
}
