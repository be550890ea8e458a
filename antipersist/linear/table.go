package linear

import (
	"sort"

	"github.com/aviary/aviary/internal/canon"
	"github.com/aviary/aviary/internal/hashing"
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

// A table is the slots, and what orders them.
type table[K comparable, V any] struct {
	hasher hashing.Hasher[K]
	scale
	marks   marks
	entries []entry[K, V]
	census  census
	holes   canon.Holes[entry[K, V]]
	order   canon.Order[K]
}

type entry[K comparable, V any] struct {
	value V // first, since Go pads a struct that ends in an empty field
	key   K
}

// allocate gives t empty slots for so many homes, and forgets those that it had.
func (t *table[K, V]) allocate(homes int) {
	t.scale = newScale(homes)
	t.marks, t.entries, t.census = make(marks, t.slots()), make([]entry[K, V], t.slots()), newCensus(t.blocks())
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
	t.holes.Zero(to)
}

// reachAt returns the reach of the entry in a slot, or zero if it is vacant. It
// calls the hash function if the mark is far.
func (t *table[K, V]) reachAt(slot int) uint64 {
	if t.marks[slot] != far {
		return uint64(t.marks[slot])
	}
	point := t.point(t.hasher.Hash(t.entries[slot].key))
	if home(point) > slot {
		slot += len(t.marks)
	}
	return reach(point, slot)
}

// search returns the index at which key is or belongs, which the caller knows to
// be at least i.
func (t *table[K, V]) search(key K, hash uint64, i int) (index int, found bool) {
	point := t.point(hash)
	precedes := func(slot int) bool { // for an entry with the same point
		other := &t.entries[slot].key
		if *other == key {
			found = true
			return false
		}
		theirs := t.hasher.Hash(*other)
		return theirs < hash || theirs == hash && t.order.Less(other, &key)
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
