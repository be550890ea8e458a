package view

import (
	"reflect"
	"unsafe"
)

// A Run is a slice of entries, held as an array of keys and an array of values.
type Run struct {
	keys, values column
	len          int
}

// A column is an array whose length its Run knows.
type column struct {
	elem   reflect.Type
	first  unsafe.Pointer
	stride uintptr
}

func newColumn(elem reflect.Type, n int) column {
	return column{elem, reflect.MakeSlice(reflect.SliceOf(elem), n, n).UnsafePointer(), elem.Size()}
}

func (c *column) at(i int) unsafe.Pointer { return unsafe.Add(c.first, uintptr(i)*c.stride) }

func (c *column) value(n int) reflect.Value { return reflect.SliceAt(c.elem, c.first, n) }

// NewRun returns a run of n zero entries.
func (t Types) NewRun(n int) Run { return Run{newColumn(t.Key, n), newColumn(t.Value, n), n} }

// Fit returns the number of entries that fit in so many bytes, or 1 if none does.
func (t Types) Fit(bytes int) int {
	return int(max(uintptr(bytes)/max(t.Key.Size()+t.Value.Size(), 1), 1))
}

// RunLen is the most entries in a run from [View.Runs]. Gathering a few dozen before
// working on any lets their cache misses overlap.
func (t Types) RunLen() int { return t.Fit(2048) }

// Len returns the number of entries.
func (r *Run) Len() int { return r.len }

// Key returns the address of key i, which must be below Len.
func (r *Run) Key(i int) unsafe.Pointer { return r.keys.at(i) }

// Value returns the address of value i, which must be below Len.
func (r *Run) Value(i int) unsafe.Pointer { return r.values.at(i) }

// Keys returns the keys as a []K that shares their memory.
func (r *Run) Keys() reflect.Value { return r.keys.value(r.len) }

// Values returns the values as a []V that shares their memory.
func (r *Run) Values() reflect.Value { return r.values.value(r.len) }

// Slice returns the entries from i up to j, of which there must be at least one.
func (r Run) Slice(i, j int) Run {
	if i < 0 || i >= j || j > r.len {
		panic("aviary: a run is sliced out of range")
	}
	r.keys.first, r.values.first, r.len = r.Key(i), r.Value(i), j-i
	return r
}

// Copy copies the entries of from to the start of r.
func (r *Run) Copy(from Run) {
	reflect.Copy(r.Keys(), from.Keys())
	reflect.Copy(r.Values(), from.Values())
}

// Wipe zeroes the entries.
func (r *Run) Wipe() {
	r.Keys().Clear()
	r.Values().Clear()
}
