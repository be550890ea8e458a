package unionfind

//go:generate go run ../../internal/format/encode/gen !Sets[K]

import (
	"errors"
	"fmt"
	"iter"
	"unsafe"

	"github.com/aviary/aviary/antipersist/perfect"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/history/canon"
	"github.com/aviary/aviary/internal/history/resize"
	"github.com/aviary/aviary/internal/history/secret"
)

// Config configures a [Sets]. The zero value is ready for use.
type Config struct {
	// Capacity is the number of elements that can be added without rebuilding
	// the tables.
	Capacity int
}

// Sets is a partition of elements into disjoint sets. Make one with [New] or
// [NewWith]. A nil pointer and the zero value read as empty, and Add and Union
// panic on them. A Sets is a reference: a copy of it shares its elements.
type Sets[K comparable] struct {
	_ [0]func() // Sets are not comparable
	t *tables[K]
}

type tables[K comparable] struct {
	ids     *perfect.Map[K, id]
	seats   *perfect.Map[seat, K]
	headers *perfect.Map[id, header[K]]
	order   canon.Order[K]
}

type id uint64

type seat struct {
	set    id
	number int
}

type header[K comparable] struct {
	least K
	size  int
}

// Stats describes a [Sets]. None of them depends on its history.
type Stats struct {
	Len   int // elements
	Sets  int // sets that they form
	Bytes int // memory held, without what elements point to
}

// New returns an empty Sets with room for n elements. Like make, it treats
// a negative or excessive n as 0. It panics if K is not a boolean, an integer, a
// string, or an array or struct of those.
func New[K comparable](n int) *Sets[K] {
	s, err := NewWith[K](Config{Capacity: capacity.Hint(n, elementBytes[K]())})
	if err != nil {
		panic(err)
	}
	return s
}

// NewWith returns an empty Sets, or an error that names the field of c that is out
// of range or says why K cannot be an element.
func NewWith[K comparable](c Config) (*Sets[K], error) {
	order, err := canon.OrderOf[K]()
	if err != nil {
		err = fmt.Errorf("unionfind: %w", err)
	}
	if err := errors.Join(err, capacity.Check("unionfind", c.Capacity, elementBytes[K]())); err != nil {
		return nil, err
	}
	t := &tables[K]{
		ids:     perfect.New[K, id](c.Capacity),
		seats:   perfect.New[seat, K](c.Capacity),
		headers: perfect.New[id, header[K]](c.Capacity),
		order:   order,
	}
	canon.Scrub(t)
	return &Sets[K]{t: t}, nil
}

// elementBytes allows for three slots in each of three tables.
func elementBytes[K comparable]() uintptr {
	return 9 * (unsafe.Sizeof(header[K]{}) + unsafe.Sizeof(seat{}))
}

// table returns s's tables, or nil if s is nil or the zero value.
func (s *Sets[K]) table() *tables[K] {
	if s == nil {
		return nil
	}
	return s.t
}

// Add makes x a set of its own, unless it is already an element, and reports
// whether it did. It takes constant expected time.
func (s *Sets[K]) Add(x K) (added bool) {
	t := s.table()
	if t == nil {
		panic("unionfind: Add to a Sets that is not from New or NewWith")
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	_, added = t.ensure(x)
	return added
}

// ensure returns the id of x's set, which it makes if need be.
func (t *tables[K]) ensure(x K) (set id, added bool) {
	set, present := t.ids.Lookup(x)
	if present {
		return set, false
	}
	for taken := true; taken; {
		set = id(secret.Uint64())
		_, taken = t.headers.Lookup(set)
	}
	t.found(set, x)
	return set, true
}

// found starts a set with x as its only member.
func (t *tables[K]) found(set id, x K) {
	t.ids.Insert(x, set)
	t.seats.Insert(seat{set, 0}, x)
	t.headers.Insert(set, header[K]{x, 1})
}

// Union joins the sets of x and y, and reports whether they were apart. It first
// adds either if it is not yet an element. It takes expected time in proportion to
// the smaller set, which is O(log n) amortized.
func (s *Sets[K]) Union(x, y K) (joined bool) {
	t := s.table()
	if t == nil {
		panic("unionfind: Union in a Sets that is not from New or NewWith")
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	// The numbers of seats and of sets go up and down on the way. At a resize point,
	// each step would rebuild a table.
	resize.Hold(t.seats)
	defer resize.Release(t.seats)
	resize.Hold(t.headers)
	defer resize.Release(t.headers)

	into, _ := t.ensure(x)
	from, _ := t.ensure(y)
	if into == from {
		return false
	}
	larger, _ := t.headers.Lookup(into)
	smaller, _ := t.headers.Lookup(from)
	if larger.size < smaller.size {
		into, from, larger, smaller = from, into, smaller, larger
	}
	for number := range smaller.size {
		member, _ := t.seats.Delete(seat{from, number})
		t.ids.Insert(member, into)
		if occupant, displaced := t.seats.Insert(seat{into, secret.IntN(larger.size + 1)}, member); displaced {
			t.seats.Insert(seat{into, larger.size}, occupant)
		}
		larger.size++
	}
	if t.order.Less(&smaller.least, &larger.least) {
		larger.least = smaller.least
	}
	t.headers.Delete(from)
	t.headers.Insert(into, larger)
	return true
}

// Find returns the least member of x's set, or false if x is not an element, in
// constant time. Arrays and structs are ordered by their first differing field.
func (s *Sets[K]) Find(x K) (least K, ok bool) {
	t := s.table()
	if t == nil {
		return least, false
	}
	set, ok := t.ids.Lookup(x)
	if !ok {
		return least, false
	}
	h, _ := t.headers.Lookup(set)
	return h.least, true
}

// Same reports whether x and y are both elements and in one set, in constant time.
func (s *Sets[K]) Same(x, y K) bool {
	t := s.table()
	if t == nil {
		return false
	}
	a, okA := t.ids.Lookup(x)
	b, okB := t.ids.Lookup(y)
	return okA && okB && a == b
}

// Len returns the number of elements.
func (s *Sets[K]) Len() int {
	t := s.table()
	if t == nil {
		return 0
	}
	return t.ids.Len()
}

// All yields each element and the least member of its set, in random order and
// linear time. The loop body may change s, as when ranging over a map.
func (s *Sets[K]) All() iter.Seq2[K, K] {
	return func(yield func(element, least K) bool) {
		t := s.table()
		if t == nil {
			return
		}
		for x, set := range t.ids.All() {
			if h, _ := t.headers.Lookup(set); !yield(x, h.least) {
				return
			}
		}
	}
}

// Clear wipes every element, in linear time.
func (s *Sets[K]) Clear() {
	t := s.table()
	if t == nil {
		return
	}
	t.ids.Clear()
	t.seats.Clear()
	t.headers.Clear()
}

// Stats describes s in constant time.
func (s *Sets[K]) Stats() Stats {
	t := s.table()
	if t == nil {
		return Stats{}
	}
	return Stats{
		Len:   s.Len(),
		Sets:  t.headers.Len(),
		Bytes: int(unsafe.Sizeof(*t)) + t.ids.Stats().Bytes + t.seats.Stats().Bytes + t.headers.Stats().Bytes,
	}
}

// check reports the first broken invariant.
func (t *tables[K]) check() error {
	seated := map[K]bool{}
	for set, h := range t.headers.All() {
		for number := range h.size {
			x, occupied := t.seats.Lookup(seat{set, number})
			if its, _ := t.ids.Lookup(x); !occupied || its != set || seated[x] || t.order.Less(&x, &h.least) {
				return fmt.Errorf("seat %d of the set of %v wrongly holds %v", number, h.least, x)
			}
			seated[x] = true
		}
		if its, _ := t.ids.Lookup(h.least); its != set {
			return fmt.Errorf("%v is the least of a set that it is not in", h.least)
		}
	}
	if len(seated) != t.ids.Len() || len(seated) != t.seats.Len() {
		return fmt.Errorf("%d members have %d ids and %d seats", len(seated), t.ids.Len(), t.seats.Len())
	}
	return nil
}
