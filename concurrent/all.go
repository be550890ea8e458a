package concurrent

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/loops"
)

// A loop cannot go by position, since entries move. It goes by class: it copies the
// keys of one, and then reads each entry just before it yields it, by a lookup if it
// may have moved. No key changes its class, so none is missed and none comes twice.
//
// The classes are those of the segments that the Map had when the loop began. One
// that has been retired since still has every key that is present throughout.
//
// A loop goes in rounds, each of which takes a class from every segment. Successive
// classes differ in both stripe and window, and every removal changes where they
// start. So the first entries are a fair sample. Were they not, a cache that evicts
// them, or a growing map with the same hash that is filled with them, would be left
// with too few segments, buckets or tags in use.
type loop[K comparable, V any] struct {
	m       *Map[K, V]
	table   *table[K, V] // as it was at the start
	windows uint         // in each segment; a power of two
	order   order

	// These are where the latest class came from. The segment is nil for overflowed keys.
	segment *segment[K, V]
	stripe  uint

	// overflowed holds the keys that were in overflow areas at the start. They
	// come last, even if they have been deleted and inserted in a bucket since.
	overflowed map[K]struct{}
}

const (
	// windowPairs is the usual bound on a window, for a class of about a dozen keys.
	windowPairs = 64

	// classKeys is the room on the stack for a class. In a table with a sound hash,
	// less than one class in 10^18 needs more.
	classKeys = 64

	// segmentStride is about the stripes over the golden ratio. It keeps apart the
	// classes that a round takes from different segments.
	segmentStride = 39
)

// An order is random bits that say where a loop starts.
type order uint64

func (o order) segment() uint { return uint(uint16(o)) }
func (o order) key() uint     { return uint(uint16(o >> 16)) }
func (o order) stripe() uint  { return uint(uint8(o >> 32)) }
func (o order) window() uint  { return uint(uint8(o >> 40)) }
func (o order) stride() uint  { return uint(uint8(o>>48)) | 1 }

func (m *Map[K, V]) all(yield func(K, V) bool) {
	t := m.readable()
	if t == nil {
		return
	}
	l := loop[K, V]{m: m, table: t, windows: 1 << bits.Len((t.directory[0].pairs()-1)/windowPairs)}
	var last []sighting[K]
	if t.era.overflowed.Load() {
		l.overflowed = map[K]struct{}{}
		for s := range t.segments {
			for n := range s.overflowed {
				l.overflowed[n.key], last = struct{}{}, append(last, sighting[K]{key: n.key})
			}
		}
	}

	var room [classKeys]sighting[K]
	l.chooseOrder(room[:0])
	for round := range l.windows * stripes {
		for n := range uint(len(t.directory)) {
			if keys := l.appendClass(room[:0], round, n); len(keys) > 0 {
				first := l.order.key() % uint(len(keys))
				if !l.visit(keys[first:], yield) || !l.visit(keys[:first], yield) {
					return
				}
			}
		}
	}
	if l.overflowed, l.segment = nil, nil; l.visit(last, yield) {
		t.era.nans.Load().All(func(key K, value V) bool { return m.table.Load().era == t.era && yield(key, value) })
	}
}

// chooseOrder gives each key about the same chance to come first, by accepting a
// first class with a chance in proportion to its length. Otherwise nothing would keep
// the classes even in a cache that evicts the first key. In a sparse table, where
// they need not be, it soon gives up.
func (l *loop[K, V]) chooseOrder(room []sighting[K]) {
	const tries = 4
	longest := 2*l.table.directory[0].Size()/(l.windows*stripes) + 1
	l.order = order(l.table.counters.removals())
	for range tries {
		l.order = order(loops.Start(uint64(l.order)))
		if uint(l.order>>56)*longest < uint(len(l.appendClass(room, 0, 0)))<<8 {
			return
		}
	}
}

// appendClass appends the keys that a round takes from the nth index of the directory.
func (l *loop[K, V]) appendClass(keys []sighting[K], round, n uint) []sighting[K] {
	i := (l.order.segment() + n) & uint(l.table.mask)
	s := l.table.directory[i]
	if uint(s.prefix) != i {
		return keys
	}
	stripe := (l.order.stripe() + round + n*segmentStride) % stripes
	window := uint64((l.order.window() + round/stripes + stripe*l.order.stride()) & (l.windows - 1))
	pairs, shift := uint64(s.pairs()), bits.TrailingZeros(l.windows)
	l.segment, l.stripe = s, stripe
	return s.appendClass(keys, stripe, uint(window*pairs>>shift), uint((window+1)*pairs>>shift))
}

// visit yields the entries of those keys that are still present, and reports whether
// the loop should go on.
func (l *loop[K, V]) visit(keys []sighting[K], yield func(K, V) bool) bool {
	var room entry[K, V]
	for i := range keys {
		t, key := l.m.table.Load(), keys[i].key
		if t.era != l.table.era {
			return false
		}
		if l.overflowed != nil {
			if _, later := l.overflowed[key]; later {
				continue
			}
		}
		var e *entry[K, V]
		if s := l.segment; s != nil && s == t.directory[uintptr(s.prefix)&t.mask] {
			e = s.revisit(&keys[i], l.stripe, &room)
		}
		if e == nil {
			hash := t.hashKept(key)
			e = t.segmentOf(hash).read(hash, key, &room)
		}
		if e != nil && !yield(e.key, e.value) {
			return false
		}
	}
	return true
}
