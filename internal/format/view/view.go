// Package view presents a table's entries without their types, so that the code which
// encodes, saves and loads them is compiled once and not for each pair of types.
//
// [Of] and [OfSet] are all that is generic. What they return moves a [Run] of entries at
// a time between the table and plain memory, so an indirect call is shared by dozens of
// entries. Typed code does the moving, which keeps the collector's write barriers right.
package view

import (
	"iter"
	"reflect"
	"unsafe"
)

// Types are those of a table's keys and values.
type Types struct{ Key, Value reflect.Type }

// A Table is the methods of a dictionary or a set that name neither of its types.
type Table interface {
	Len() int
	Clear()
}

// A View is a table without its types. Every Run that it is given must have them.
type View struct {
	Types
	Table

	// Batched is set if Lookup waits for the cache misses of several keys together.
	Batched bool

	// The first two arguments of each are the columns of a run of n entries.
	gather func(keys, values unsafe.Pointer, n int, full func() bool) (rest int)
	insert func(keys, values unsafe.Pointer, n int)
	lookup func(keys, values unsafe.Pointer, found []bool)
}

// Of returns the view of a dictionary. It is a function with literals, and not a type
// with methods, because the compiler adds a wrapper to each method of a generic type.
//
//go:noinline
func Of[K, V any](t interface {
	Table
	All() iter.Seq2[K, V]
	Insert(K, V) (V, bool)
	Lookup(K) (V, bool)
}) *View {
	v := newView(t, (*K)(nil), (*V)(nil))
	batcher, batched := t.(interface{ LookupBatch([]K, []V, []bool) })
	v.Batched = batched
	v.gather = func(k, v unsafe.Pointer, n int, full func() bool) int {
		keys, values, i := unsafe.Slice((*K)(k), n), unsafe.Slice((*V)(v), n), 0
		t.All()(func(key K, value V) bool {
			keys[i], values[i] = key, value
			if i++; i < n {
				return true
			}
			i = 0
			return full()
		})
		return i
	}
	v.insert = func(k, v unsafe.Pointer, n int) {
		keys, values := unsafe.Slice((*K)(k), n), unsafe.Slice((*V)(v), n)
		for i := range keys {
			t.Insert(keys[i], values[i])
		}
	}
	v.lookup = func(k, v unsafe.Pointer, found []bool) {
		keys, values := unsafe.Slice((*K)(k), len(found)), unsafe.Slice((*V)(v), len(found))
		if batcher != nil {
			batcher.LookupBatch(keys, values, found)
			return
		}
		for i := range keys {
			values[i], found[i] = t.Lookup(keys[i])
		}
	}
	return v
}

// OfSet returns the view of a set, as a dictionary from K to struct{}.
//
//go:noinline
func OfSet[K comparable](s interface {
	Table
	All() iter.Seq[K]
	Insert(K) bool
	Contains(K) bool
}) *View {
	v := newView(s, (*K)(nil), (*struct{})(nil))
	v.gather = func(k, _ unsafe.Pointer, n int, full func() bool) int {
		keys, i := unsafe.Slice((*K)(k), n), 0
		s.All()(func(key K) bool {
			keys[i] = key
			if i++; i < n {
				return true
			}
			i = 0
			return full()
		})
		return i
	}
	v.insert = func(k, _ unsafe.Pointer, n int) {
		for _, key := range unsafe.Slice((*K)(k), n) {
			s.Insert(key)
		}
	}
	v.lookup = func(k, _ unsafe.Pointer, found []bool) {
		for i, key := range unsafe.Slice((*K)(k), len(found)) {
			found[i] = s.Contains(key)
		}
	}
	return v
}

// newView takes the types from two nil pointers.
//
//go:noinline
func newView(t Table, key, value any) *View {
	return &View{Types: Types{reflect.TypeOf(key).Elem(), reflect.TypeOf(value).Elem()}, Table: t}
}

// Runs yields copies of the entries, in the order of the table's All. No run is empty.
// Each is overwritten by the next, and the last is wiped.
func (v *View) Runs(yield func(Run) bool) {
	run := v.NewRun(min(v.RunLen(), max(v.Len(), 4)))
	defer run.Wipe()
	if rest := v.gather(run.keys.first, run.values.first, run.len, func() bool { return yield(run) }); rest > 0 {
		yield(run.Slice(0, rest))
	}
}

// Insert inserts the entries of r, in order.
func (v *View) Insert(r Run) { v.insert(r.keys.first, r.values.first, r.len) }

// Lookup looks up the keys of r. It stores their values in those of results, and in found
// whether each is present. Neither may be shorter than r.
func (v *View) Lookup(r, results Run, found []bool) {
	v.lookup(r.keys.first, results.Slice(0, r.len).values.first, found[:r.len])
}

// Reserve makes room for n entries in all, and reports whether the table has a way to.
// It suits n entries that are to be inserted, whose keys the table may already hold.
func (v *View) Reserve(n int) bool {
	g, ok := v.Table.(interface{ Grow(n int) })
	if ok {
		g.Grow(max(n-v.Len(), 0))
	}
	return ok
}
