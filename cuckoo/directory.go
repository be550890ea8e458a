package cuckoo

import (
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/cursor"
	"github.com/aviary/aviary/internal/hashing"
	"github.com/aviary/aviary/internal/nan"
)

// A directory is the whole of a Map: its segments, found by their prefixes.
type directory[K comparable, V any] struct {
	// tables has a length that is a power of two. A segment's table is at every
	// index that ends in its prefix.
	tables []table[K, V]
	mask   uintptr // len(tables) - 1
	hasher hashing.Hasher[K]
	text   bool // K is a string type

	len        int  // entries in all segments
	overflowed int  // those of them that are in overflow areas
	shuffles   uint // counts the changes, other than adding an entry, that may vacate a slot
	reserved   int  // the capacity promised

	nans  nan.List[K, V]
	loops cursor.Loops[K, V]
}

func newDirectory[K comparable, V any](source hashing.Source[K], n int) *directory[K, V] {
	d := &directory[K, V]{hasher: source.Draw(0), text: reflect.TypeFor[K]().Kind() == reflect.String}
	d.allocate(n)
	return d
}

// tableOf returns the table in which a hash belongs.
func (d *directory[K, V]) tableOf(hash uint64) *table[K, V] {
	i := uintptr(hash>>prefixShift) & d.mask
	return (*table[K, V])(unsafe.Add(unsafe.Pointer(unsafe.SliceData(d.tables)), i*unsafe.Sizeof(d.tables[0])))
}

// segments yields each segment once.
func (d *directory[K, V]) segments(yield func(*segment[K, V]) bool) {
	for i := range d.tables {
		if s := d.tables[i].segment; int(s.prefix) == i && !yield(s) {
			return
		}
	}
}

// install points the directory at s, doubling it if need be.
func (d *directory[K, V]) install(s *segment[K, V]) {
	for len(d.tables) < 1<<s.depth {
		d.tables = append(d.tables[:len(d.tables):len(d.tables)], d.tables...)
	}
	d.mask = uintptr(len(d.tables) - 1)
	for i := int(s.prefix); i < len(d.tables); i += 1 << s.depth {
		d.tables[i] = s.table
	}
	d.overflowed += len(s.overflow)
}

func (d *directory[K, V]) clear() {
	d.loops.Cleared()
	d.nans.Clear()
	for s := range d.segments {
		s.clear()
	}
	d.len, d.overflowed = 0, 0
	d.shuffles++
}

func (d *directory[K, V]) clone() *directory[K, V] {
	c := &directory[K, V]{
		tables: make([]table[K, V], len(d.tables)),
		hasher: d.hasher, text: d.text, len: d.len, shuffles: d.shuffles, reserved: d.reserved, nans: d.nans,
	}
	for s := range d.segments {
		c.install(s.clone())
	}
	return c
}
