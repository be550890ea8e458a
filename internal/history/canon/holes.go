// Package canon keeps memory a function of the values stored in it, for the
// history-independent packages. It closes the three gaps that Go leaves: bytes
// that belong to no value ([Holes]), slices that remember their greatest length
// ([List]), and keys without an order to break ties ([Order]).
package canon

import (
	"reflect"
	"sync"
	"unsafe"
)

// Holes lists the bytes of a T that belong to no value: padding and blank
// fields. An assignment may fill them with whatever the source or the stack
// held, so every store of a T that comes from a variable is followed by Zero.
type Holes[T any] []span

type span struct{ offset, size uintptr }

var known sync.Map // reflect.Type → []span

// HolesOf returns the holes of T, which all callers share. They are never nil.
func HolesOf[T any]() Holes[T] {
	t := reflect.TypeFor[T]()
	holes, ok := known.Load(t)
	if !ok {
		holes, _ = known.LoadOrStore(t, appendHoles([]span{}, t, 0))
	}
	return holes.([]span)
}

func appendHoles(holes []span, t reflect.Type, offset uintptr) []span {
	switch t.Kind() {
	case reflect.Array:
		elem := appendHoles(nil, t.Elem(), 0)
		for i := 0; len(elem) > 0 && i < t.Len(); i++ {
			for _, h := range elem {
				holes = append(holes, span{offset + uintptr(i)*t.Elem().Size() + h.offset, h.size})
			}
		}
	case reflect.Struct:
		// Neighbouring holes are not merged: a blank field may hold a pointer,
		// and only an aligned run is cleared a whole word at a time.
		add := func(from, to uintptr) {
			if from < to {
				holes = append(holes, span{offset + from, to - from})
			}
		}
		end := uintptr(0)
		for f := range t.Fields() {
			add(end, f.Offset)
			end = f.Offset + f.Type.Size()
			if f.Name == "_" {
				add(f.Offset, end)
			} else {
				holes = appendHoles(holes, f.Type, offset+f.Offset)
			}
		}
		add(end, t.Size())
	}
	return holes
}

// Zero zeroes the holes of *p.
func (holes Holes[T]) Zero(p *T) {
	for _, h := range holes {
		clear(unsafe.Slice((*byte)(unsafe.Add(unsafe.Pointer(p), h.offset)), h.size))
	}
}

// ZeroAll zeroes the holes of each element of s. It is for paths that seldom have
// any, and is kept out of line so as not to burden them.
//
//go:noinline
func (holes Holes[T]) ZeroAll(s []T) {
	for i := range s {
		holes.Zero(&s[i])
	}
}

// Scrub zeroes the holes of *p, for callers that do so too seldom to keep Holes.
func Scrub[T any](p *T) { HolesOf[T]().Zero(p) }

// Copy returns a copy of s with no spare capacity, where slices.Clone would
// round up to a size class.
func Copy[T any](s []T) []T {
	if s == nil {
		return nil
	}
	c := make([]T, len(s))
	copy(c, s)
	return c
}
