package concurrent

import (
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
)

// A core is what the copies of a Map share. Neither it nor anything below it has type
// parameters, so a program holds one copy of the protocol.
type core struct {
	table atomic.Pointer[table]

	// Locks are taken in this order: rebuilding, the stripes of a segment from the
	// lowest up, replacing. Only the holder of rebuilding locks several segments.
	rebuilding sync.Mutex
	replacing  sync.Mutex // held to replace the table
}

// A table is a directory of segments, and all else that an operation needs. It
// never changes once a core points to it: growth publishes a copy.
type table struct {
	// The length of the directory is mask+1, a power of two. A segment is at every
	// index that ends in its prefix.
	directory []*segment
	mask      uintptr
	hasher    hashing.Function
	lone      *segment // the only one or nil, which a lookup can load before it has a hash

	shapes   []shape // of the directory's segments, for loops, which must not keep those alive
	span     uint64  // the slots that there would be if every segment were like the roomiest
	counters counters
	era      *era
	capacity int
	serial   uint64 // counts the tables of a core
	born     uint64 // the serial of the era's first
}

// An era is what belongs to no segment, from one Clear to the next.
type era struct {
	kind
	nans       atomic.Pointer[node] // the entries whose keys differ from themselves
	overflowed atomic.Bool          // set before any entry overflows
}

func newCore(k kind, hasher hashing.Function, n int) *core {
	c := new(core)
	c.table.Store((&table{hasher: hasher, era: &era{kind: k}, capacity: n}).resized(n))
	return c
}

// current returns c's table. A nil c has none.
func (c *core) current() *table {
	if c == nil {
		return nil
	}
	return c.table.Load()
}

// like returns an empty core with room for the entries of t, or nil for nil.
func (t *table) like() *core {
	if t == nil {
		return nil
	}
	c := newCore(t.era.kind, t.hasher, max(t.capacity, t.len()))
	c.current().capacity = t.capacity
	return c
}

// replace publishes what change makes of c's table, unless that is nil.
func (c *core) replace(change func(*table) *table) {
	step()
	c.replacing.Lock()
	old := c.table.Load()
	if t := change(old); t != nil {
		if t.serial = old.serial + 1; t.era != old.era {
			t.born = t.serial
		}
		c.table.Store(t)
	}
	c.replacing.Unlock()
	step()
}

// clear begins a new era. A call that goes on in the old one began before this one ended,
// so it can be taken to have happened first.
func (c *core) clear() {
	if c != nil {
		c.replace(func(t *table) *table {
			return (&table{hasher: t.hasher, era: &era{kind: t.era.kind}, capacity: t.capacity}).resized(0)
		})
	}
}

// resized returns a copy of t with empty segments that have room for n entries.
func (t *table) resized(n int) *table {
	depth := depthFor(n)
	return t.shaped(slotsFor(n, depth), depth)
}

// shaped returns a copy of t with empty segments of a size and depth, and counters at zero.
func (t *table) shaped(size uint, depth uint8) *table {
	c, directory := *t, make([]*segment, 1<<depth)
	for prefix := range directory {
		directory[prefix] = newSegment(t.era, uint16(prefix), depth, size)
	}
	c.counters = countersFor(directory)
	for _, s := range directory {
		s.counters = c.counters
	}
	c.setDirectory(directory)
	return &c
}

// with returns a copy of t that has parts in place of the segment they succeed.
func (t *table) with(parts []*segment) *table {
	c, stride := *t, 1<<parts[0].depth
	directory := slices.Repeat(t.directory, max(stride/len(t.directory), 1))
	for _, s := range parts {
		for i := int(s.prefix); i < len(directory); i += stride {
			directory[i] = s
		}
	}
	c.setDirectory(directory)
	return &c
}

func (t *table) setDirectory(directory []*segment) {
	t.directory, t.mask, t.shapes = directory, uintptr(len(directory)-1), make([]shape, len(directory))
	if t.span, t.lone = 0, nil; len(directory) == 1 {
		t.lone = directory[0]
	}
	for i, s := range directory {
		t.shapes[i], t.span = s.shape(), max(t.span, uint64(s.Size())<<s.depth)
	}
}

// segmentOf returns the segment in which a hash belongs.
func (t *table) segmentOf(hash uint64) *segment {
	return *(**segment)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(t.directory)), uintptr(hash>>prefixShift)&t.mask*wordBytes))
}

// segments yields each segment once.
func (t *table) segments(yield func(*segment) bool) {
	for i, s := range t.directory {
		if int(s.prefix) == i && !yield(s) {
			return
		}
	}
}

// holds reports whether every segment has room for its share of n entries.
func (t *table) holds(n int) bool {
	return !slices.ContainsFunc(t.shapes, func(s shape) bool { return uint(s.slots) < slotsFor(n, s.depth) })
}

// len returns the number of entries. A nil t has none.
func (t *table) len() int {
	if t == nil {
		return 0
	}
	return t.counters.len() + t.era.nans.Load().count()
}
