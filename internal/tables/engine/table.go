package engine

import (
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
)

// Keys is what a Table needs to know of its client's keys in order to grow.
type Keys[K comparable, V any] interface {
	// Rehash sets each of hashes to the low half of the hash of the key in that
	// slot. It may pass over the slots that are vacant.
	Rehash(run Run[K, V], hashes []uint32)

	// SlowToRehash reports whether it is worth four bytes per slot not to.
	SlowToRehash() bool

	// Roomy reports whether to grow early, and spend a tenth more slots on faster
	// lookups and insertions.
	Roomy() bool
}

// A Table is unusable until Init.
type Table[K comparable, V any] struct {
	Directory
	reserved int    // the capacity promised
	changes  uint64 // counts the removals of entries and the replacements of segments

	Loops loops.Set
}

// Init gives a zero Table room for n entries.
func (t *Table[K, V]) Init(n int) {
	t.reserved = n
	if n <= bucketSlots { // the same, but sooner
		t.views = unsafe.Pointer(&newSegment[K, V](0, 0, bucketSlots, t.changes).view)
		return
	}
	// These segments are not expected to grow, so they keep no hashes.
	depth := DepthFor(n)
	for prefix := range 1 << depth {
		t.install(newSegment[K, V](uint16(prefix), depth, SlotsFor(n, depth), t.changes))
	}
}

// Reserved returns the capacity promised.
func (t *Table[K, V]) Reserved() int { return t.reserved }

// Len returns the number of entries.
func (t *Table[K, V]) Len() int { return t.len }

// A Version changes whenever an entry is added, removed or moved.
type Version struct {
	len     int
	changes uint64
}

// Version returns the version of t.
func (t *Table[K, V]) Version() Version { return Version{t.len, t.changes} }

// viewOf returns the view of the segment in which a hash belongs.
func (t *Table[K, V]) viewOf(hash uint64) *view[K, V] {
	return (*view[K, V])(unsafe.Pointer(t.bareView(hash)))
}

func (t *Table[K, V]) allViews() []view[K, V] { return unsafe.Slice((*view[K, V])(t.views), t.mask+1) }

// segments yields each segment once.
func (t *Table[K, V]) segments(yield func(*segment[K, V]) bool) {
	for i, v := range t.allViews() {
		if int(v.segment.prefix) == i && !yield(v.segment) {
			return
		}
	}
}

// Slots yields the slot of every entry. The caller must not add or remove any.
func (t *Table[K, V]) Slots(yield func(*Slot[K, V]) bool) {
	for s := range t.segments {
		for _, e := range s.entries {
			if !yield(e) {
				return
			}
		}
	}
}

// install points the directory at s, lengthening it if need be.
func (t *Table[K, V]) install(s *segment[K, V]) {
	t.overflowed += int32(len(s.overflow()))
	if s.depth == 0 {
		t.views = unsafe.Pointer(&s.view) // a lone segment is its own directory
		return
	}
	if n := uintptr(1) << s.depth; t.views == nil {
		t.views, t.mask = unsafe.Pointer(&make([]view[K, V], n)[0]), n-1
	} else if n > t.mask+1 {
		t.views, t.mask = unsafe.Pointer(&slices.Repeat(t.allViews(), int(n/(t.mask+1)))[0]), n-1
	}
	for views, i := t.allViews(), int(s.prefix); i < len(views); i += 1 << s.depth {
		views[i] = s.view
	}
}

// Clear removes every entry and keeps the storage.
func (t *Table[K, V]) Clear() {
	t.Loops.Cleared()
	for s := range t.segments {
		s.clear()
	}
	t.len, t.overflowed = 0, 0
	t.changes++
}

// CopyTo makes a zero Table a copy of t, with the same capacity and order.
func (t *Table[K, V]) CopyTo(c *Table[K, V]) {
	c.len, c.reserved, c.changes = t.len, t.reserved, t.changes
	for s := range t.segments {
		c.install(s.clone())
	}
}

// Stats describes a Table.
type Stats struct {
	Len, Slots, Segments, Overflowed int
	Bytes                            int // without the Table itself
}

// Stats describes t, in time proportional to its segments.
func (t *Table[K, V]) Stats() Stats {
	stats := Stats{Len: t.len, Overflowed: int(t.overflowed)}
	if t.mask != 0 {
		stats.Bytes = len(t.allViews()) * int(unsafe.Sizeof(bareView{}))
	}
	for s := range t.segments {
		stats.Segments++
		stats.Slots += int(s.Size())
		stats.Bytes += int(unsafe.Sizeof(*s)) + int(s.Size()) + allocated(int(s.Size())*int(unsafe.Sizeof(*s.slots))) +
			4*len(s.allHashes()) + cap(s.overflow())*int(unsafe.Sizeof(overflowed[K, V]{}))
	}
	return stats
}

// This instantiation makes the compiler inline other packages' helpers here. Only
// then does it export their bodies to the packages that instantiate Table.
var _ Table[int, int]
