package concurrent

import (
	"cmp"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
)

// A loop cannot go by position, since entries move. It goes by class: it notes the hashes of
// the keys in one, and then reads each entry just before it yields it, by its hash if it
// may have moved. No key changes its class, so none is missed and none comes twice.
//
// The classes are those of the shapes that the segments had when the loop began. Where a
// segment has been replaced since, the loop takes what is left of each stripe at once.
//
// The classes are in a cycle, made of rounds that each take one from every segment. Successive
// classes differ in both stripe and window, and a loop starts at an entry chosen at random. So
// the first entries are a fair sample. Were they not, a cache that evicts
// them, or a growing map with the same hash that is filled with them, would be left
// with too few segments, buckets or tags in use.
type loop struct {
	c *core

	// These are from the table that c had at the start.
	born       uint64
	shapes     []shape
	windowBits uint
	patience   int // after so many entries, the loop takes all the rest at once, so that it ends

	first    uint64           // the hash at which the loop starts
	start    uint             // the step of its class
	turn     uint             // picks the first among the keys that have that hash
	last     []unsafe.Pointer // copies of those before it
	left     int              // entries that may yet be yielded
	whole    bool             // that is all of them
	silent   bool             // they are only counted
	finished []uint64         // for each shape, the stripes that have been taken at once; or nil
}

// A reader is the typed part of a loop. It has room for the copy of one slot, which peek
// makes and the other functions are about.
type reader struct {
	peek  func(slot unsafe.Pointer)
	hash  func() uint64
	is    func(slot unsafe.Pointer) bool // the slot has the same key
	yield func() bool
}

const (
	// windowPairs is the usual bound on a window, for a class of about a dozen keys.
	windowPairs = 64

	// classKeys is the room on the stack for a class. In a table with a sound hash,
	// less than one class in 10^18 needs more.
	classKeys = 64

	// stride is about the stripes over the golden ratio. It keeps apart the stripes that a round
	// takes from different segments, and the windows of successive stripes.
	stride = 39
)

func newLoop(c *core, t *table) loop {
	windowBits := uint(bits.Len((t.shapes[0].pairs() - 1) / windowPairs))
	return loop{c: c, born: t.born, shapes: t.shapes, windowBits: windowBits, patience: 2*t.len() + smallSlots}
}

// A class is named by the prefix of its segment, its stripe and its window.
type class struct{ prefix, stripe, window uint }

func (l *loop) steps() uint { return uint(len(l.shapes)) * stripes << l.windowBits }

func (l *loop) classAt(step uint) class {
	prefix, round := step&uint(len(l.shapes)-1), step>>bits.TrailingZeros(uint(len(l.shapes)))
	stripe := (round + prefix*stride) % stripes
	return class{prefix, stripe, (round/stripes + stripe*stride) & (1<<l.windowBits - 1)}
}

// stepOf is the inverse of classAt, for the class of a hash.
func (l *loop) stepOf(hash uint64) uint {
	prefix := uint(hash>>prefixShift) & uint(len(l.shapes)-1)
	shape, stripe := l.shapes[prefix], stripeOf(hash)
	prefix &= 1<<shape.depth - 1
	window := uint((uint64(shape.pairOf(hash)+1)<<l.windowBits - 1) / uint64(shape.pairs()))
	round := (window-stripe*stride)&(1<<l.windowBits-1)*stripes + (stripe-prefix*stride)%stripes
	return round*uint(len(l.shapes)) + prefix
}

// rankOf returns the number of steps that l takes before it comes to a hash. The first class is
// also the last, for the hashes below the first.
func (l *loop) rankOf(hash uint64) uint {
	rank := (l.stepOf(hash) - l.start) & (l.steps() - 1)
	if rank == 0 && hash < l.first {
		return l.steps()
	}
	return rank
}

// run yields up to n entries from a hash on, but no NaN, and none with a hash in omit. It reports
// false if the loop was ended, by its body or by Clear.
func (l *loop) run(r *reader, first uint64, n int, omit []sighting) bool {
	l.first, l.start, l.left = first, l.stepOf(first), n
	var room [classKeys]sighting
	for rank := uint(0); rank <= l.steps() && l.left > 0; rank++ {
		t := l.current()
		if t == nil {
			return false
		}
		serial := t.serial
		seen := l.collect(r, room[:0], t, rank)
		if n-l.left > l.patience { // new keys may be arriving faster than they are yielded
			for rank++; rank <= l.steps(); rank++ {
				seen = append(seen, l.collect(r, nil, t, rank)...)
			}
		}
		if len(omit) != 0 {
			seen = slices.DeleteFunc(seen, func(k sighting) bool { return includes(omit, k.hash) })
		}
		for i := 0; i < len(seen) && l.left > 0; i++ {
			if !l.visit(r, seen[i], serial) {
				return false
			}
		}
	}
	return l.visitCopies(r, first, l.last)
}

// current returns the table, or nil if there has been a Clear.
func (l *loop) current() *table {
	if t := l.c.table.Load(); t.born == l.born {
		return t
	}
	return nil
}

// collect appends the distinct hashes of a rank, in order.
func (l *loop) collect(r *reader, seen []sighting, t *table, rank uint) []sighting {
	c := l.classAt(l.start + rank)
	shape := l.shapes[c.prefix]
	switch s := t.directory[uintptr(c.prefix)&t.mask]; {
	case c.prefix>>shape.depth != 0 || l.finished != nil && l.finished[c.prefix]>>c.stripe&1 != 0:
		return seen
	case s.shape() != shape:
		seen = l.collectRest(r, seen, t, c, rank)
	default:
		pairs := uint64(shape.pairs())
		seen = s.appendClass(seen, r, c.stripe, uint(uint64(c.window)*pairs>>l.windowBits), uint(uint64(c.window+1)*pairs>>l.windowBits))
		if rank&(l.steps()-1) == 0 || s.overflow.Load() != nil {
			seen = slices.DeleteFunc(s.appendOverflowed(seen, c.stripe), func(k sighting) bool { return l.rankOf(k.hash) != rank })
		}
	}
	// A sample needs a fixed cycle. A whole loop needs an order only where it starts.
	if l.whole && rank&(l.steps()-1) != 0 && !mayRepeat(seen) {
		return seen
	}
	return distinct(seen)
}

// mayRepeat reports false if no two sightings have the same hash. If it is so, it usually does.
func mayRepeat(seen []sighting) bool {
	var taken [32]uint64
	var twice uint64
	for _, k := range seen {
		word, bit := &taken[k.hash>>6%uint64(len(taken))], uint64(1)<<(k.hash%64)
		twice, *word = twice|*word&bit, *word|bit
	}
	return twice != 0
}

// collectRest appends all that is left of the stripe of a class, whose segment has been replaced.
func (l *loop) collectRest(r *reader, seen []sighting, t *table, c class, rank uint) []sighting {
	if l.finished == nil {
		l.finished = make([]uint64, len(l.shapes))
	}
	l.finished[c.prefix] |= 1 << c.stripe
	prefixes := uint(1) << l.shapes[c.prefix].depth
	for i := c.prefix & uint(t.mask); i < uint(len(t.directory)); i += prefixes {
		if s := t.directory[i]; i>>s.depth == 0 || i < prefixes {
			seen = s.appendOverflowed(s.appendClass(seen, r, c.stripe, 0, s.shape().pairs()), c.stripe)
		}
	}
	return slices.DeleteFunc(seen, func(k sighting) bool {
		return uint(k.hash>>prefixShift)&(prefixes-1) != c.prefix || stripeOf(k.hash) != c.stripe || l.rankOf(k.hash) < rank
	})
}

// distinct sorts sightings by hash, and merges those that have the same.
func distinct(seen []sighting) []sighting {
	if len(seen) > classKeys {
		slices.SortFunc(seen, func(a, b sighting) int { return cmp.Compare(a.hash, b.hash) })
	}
	n := 0
	for _, k := range seen { // an insertion sort, which for a dozen is twice as fast
		i := n
		for i > 0 && seen[i-1].hash > k.hash {
			i--
		}
		if i > 0 && seen[i-1].hash == k.hash {
			seen[i-1].slot = unknown
			continue
		}
		for j := n; j > i; j-- {
			seen[j] = seen[j-1]
		}
		seen[i] = k
		n++
	}
	return seen[:n]
}

func (l *loop) yield(r *reader) bool {
	l.left--
	return l.silent || r.yield()
}

// visit yields the entries with a hash that was seen in the table with a serial, and reports
// whether the loop should go on.
func (l *loop) visit(r *reader, seen sighting, serial uint64) bool {
	for tries := 0; ; tries++ {
		t := l.current()
		if t == nil {
			return false
		}
		s := t.segmentOf(seen.hash)
		if t.serial == serial && seen.slot != unknown && s.revisit(&seen, r.peek) {
			return l.yield(r)
		}
		backOff(tries)
		var room [2 * tags.PerWord]sighting
		again := s.appendHash(room[:0], r, seen.hash)
		switch {
		case len(again) > 1 || s.overflow.Load() != nil:
			return l.visitColliding(r, s, seen.hash)
		case len(again) == 0:
			return true
		}
		seen, serial = again[0], t.serial
	}
}

// visitColliding is visit for a hash that several keys may have. Nothing else tells those apart,
// so here alone a loop holds copies of entries.
func (l *loop) visitColliding(r *reader, s *segment, hash uint64) bool {
	var copies []unsafe.Pointer
	var latest unsafe.Pointer
	s.read(hash, func(slot unsafe.Pointer) {
		latest = s.era.newSlots(1)
		s.peek(latest, slot)
	}, func() bool {
		if r.peek(latest); r.hash() == hash && !slices.ContainsFunc(copies, r.is) {
			copies = append(copies, latest)
		}
		return false
	})
	if hash == l.first && len(copies) > 0 {
		turn := l.turn % uint(len(copies))
		l.last, copies = copies[:turn], copies[turn:]
	}
	return l.visitCopies(r, hash, copies)
}

// visitCopies yields the entries of the keys in some slots, which have a hash.
func (l *loop) visitCopies(r *reader, hash uint64, copies []unsafe.Pointer) bool {
	for i := 0; i < len(copies) && l.left > 0; i++ {
		t := l.current()
		if t == nil || t.segmentOf(hash).read(hash, r.peek, func() bool { return r.is(copies[i]) }) && !l.yield(r) {
			return false
		}
	}
	return true
}
