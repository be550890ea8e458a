package linear

import (
	"sort"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/history/canon"
	"github.com/aviary/aviary/internal/history/resize"
)

// Glossary:
//
//	point   where a key belongs, in sixteenths of a slot; it comes from the hash
//	home    the slot that has a key's point
//	reach   the distance from an entry's point to the end of its slot
//	mark    a slot's byte: its entry's reach, or vacant, or far
//	run     adjacent occupied slots, which may wrap round the table's end
//	index   a slot's number, or that plus the table's size after wrapping round
//	window  eight adjacent slots
//	block   the hashes that share their top bits, whose points are adjacent
//
// A run is sorted by point, then hash, then key, and each entry is in the first slot
// from its home on that those before it leave free. At least one slot is vacant, so
// only one layout fits that rule.
//
// Of two entries that compete for a slot, the one with the greater reach there has
// the lesser point. Marks thus settle nearly every comparison, eight at a time.

// A table is the slots, and what orders them. Every field is a function of the Config and the
// contents.
type table[K comparable, V any] struct {
	hasher  hashing.Hasher[K]
	scale   scale
	marks   marks
	entries []entry[K, V]
	census  census
	rules   *canon.Rules[K, entry[K, V]]
	len     int
	band    resize.Band // the lengths that the table's size serves
	sizes   resize.Points
	load    float64
}

type entry[K comparable, V any] struct {
	value V // first, since Go pads a struct that ends in an empty field
	key   K
}

// allocate gives t empty slots for so many homes, and forgets those that it had.
func (t *table[K, V]) allocate(homes int) {
	t.scale = newScale(homes)
	t.marks, t.entries, t.census = written[uint8](t.scale.slots()), written[entry[K, V]](t.scale.slots()), newCensus(t.scale.blocks())
}

// written returns n zero elements, having written to each of their pages. An update
// reads before it writes, and on a fresh page that would be two faults, not one.
func written[T any](n int) []T {
	s := make([]T, n)
	for i := 0; i < n; i += max(cpu.PageBytes/max(int(unsafe.Sizeof(s[0])), 1), 1) {
		clear(s[i : i+1])
	}
	return s
}

func (t *table[K, V]) wipe() {
	clear(t.marks)
	clear(t.entries)
	clear(t.census.counts)
	clear(t.census.nonempty)
}

// store is the only way to write an entry from a variable. Go promises nothing
// about padding, even that of a zero value.
func (t *table[K, V]) store(slot int, e entry[K, V]) {
	to := &t.entries[slot]
	*to = e
	t.rules.Holes.Zero(to)
}

// window returns the entries of the window at a home.
func (t *table[K, V]) window(home int) *[window]entry[K, V] {
	return (*[window]entry[K, V])(t.entries[home:])
}

// scrub zeroes the padding of a window's entries, after assignments to them.
func (t *table[K, V]) scrub(near *[window]entry[K, V]) {
	if len(t.rules.Holes) != 0 {
		t.rules.Holes.ZeroAll(near[:])
	}
}

// reachAt returns the reach of the entry in a slot, or zero if it is vacant. It
// calls the hash function if the mark is far.
func (t *table[K, V]) reachAt(slot int) (reach uint64) {
	inline.Do1(func() {
		if reach = uint64(t.marks[slot]); reach == far {
			reach = t.measure(slot)
		}
	})
	return reach
}

// measure returns the reach of the entry in a slot, from its hash.
func (t *table[K, V]) measure(slot int) uint64 {
	point := t.scale.point(t.hasher.HashKept(t.entries[slot].key))
	if home(point) > slot {
		slot += len(t.marks)
	}
	return reach(point, slot)
}

// hash is Hasher.Hash, but makes no call for an integer.
func (t *table[K, V]) hash(key K) (hash uint64) {
	inline.Do1(func() {
		if t.hasher.Inline() {
			hash = t.hasher.HashInline(key)
		} else {
			hash = t.hasher.Hash(key)
		}
	})
	return hash
}

// hashKept is hash for a key that t holds or is to hold.
func (t *table[K, V]) hashKept(key K) (hash uint64) {
	inline.Do3(func() {
		if t.hasher.Inline() {
			hash = t.hasher.HashInline(key)
		} else {
			hash = t.hasher.HashKept(key)
		}
	})
	return hash
}

// find returns the index at which key is or belongs.
func (t *table[K, V]) find(key K, hash, point uint64) (i int, found bool) {
	inline.Do1(func() {
		i = home(point)
		have, want := t.marks.whole(i), wanted(point)
		if match := have.match(want); match != 0 {
			i += match.first()
			if found = t.entries[i].key == key; found {
				return
			}
		} else if after := have.below(want); after != 0 {
			i += after.first()
			return
		} else {
			i += window
		}
		i, found = t.search(key, hash, i)
	})
	return i, found
}

// touch starts to fetch the entry in a slot. Called with a key's home in a branch
// that a match decides, it lets a processor that predicts hits fetch the entry and
// the marks at once, and costs nothing to one that predicts misses.
func (t *table[K, V]) touch(slot int) {
	if e := &t.entries[slot]; unsafe.Alignof(*e) >= 4 && unsafe.Sizeof(*e) >= 4 {
		cpu.Touch(unsafe.Pointer(e))
	}
}

// search is find for the cases that one window does not settle. The caller knows
// the index to be at least i.
func (t *table[K, V]) search(key K, hash uint64, i int) (index int, found bool) {
	point := t.scale.point(hash)
	precedes := func(slot int) bool { // for an entry with the same point
		other := &t.entries[slot].key
		if *other == key {
			found = true
			return false
		}
		theirs := t.hasher.HashKept(*other)
		return theirs < hash || theirs == hash && t.rules.Order.Less(other, &key)
	}
	for ; reach(point, i) < far; i++ {
		slot := t.marks.slot(i)
		if mark, want := t.marks[slot], uint8(reach(point, i)); mark < want || mark == want && !precedes(slot) {
			return i, found
		}
	}
	i = gallop(i, home(point)+len(t.marks), func(i int) bool {
		slot := t.marks.slot(i)
		theirs, ours := t.reachAt(slot), reach(point, i)
		return theirs > ours || theirs == ours && precedes(slot)
	})
	return i, found
}

// gallop returns the first index from i up to end for which before is false, as it
// must be for all that follow. It takes time logarithmic in the distance covered.
func gallop(i, end int, before func(int) bool) int {
	step := 1
	for ; step <= end-i && before(i+step-1); step *= 2 {
		i += step
	}
	return i + sort.Search(min(step-1, end-i), func(n int) bool { return !before(i + n) })
}
