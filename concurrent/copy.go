package concurrent

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// runSlots is the number of slots that copy hashes before it places them. In a short
// loop of their own, the keys' cache misses overlap.
const runSlots = 256

// copy copies the entries of old, whose stripes the caller holds, to new segments.
// An entry's part is given by the bits of its prefix from depth up. No other
// goroutine can reach the parts yet, so it writes to them with plain stores.
//
// It returns the number of entries in each stripe.
func (t *table) copy(parts []*segment, depth uint8, old *segment) (counts [stripes]uint64) {
	partOf := func(hash uint64) *segment {
		return parts[uint(hash>>((prefixShift+depth)%64))&uint(len(parts)-1)]
	}
	type hashed struct {
		hash uint64
		slot uint
	}

	// Every entry gets its first bucket if that has room, before any gets its other.
	// That keeps the most where a lookup tries first.
	var room [runSlots]hashed
	left := make([]hashed, 0, old.Size()/32)
	for b := uint(0); b < old.Buckets(); {
		run := room[:0]
		for end := min(b+runSlots/tags.PerWord, old.Buckets()); b < end; b++ {
			for set := old.Word(b).Occupied(); set != 0; set = set.Rest() {
				i := b*tags.PerWord + set.First()
				run = append(run, hashed{t.era.hash(&t.hasher, old.slot(i)), i})
			}
		}
		for _, e := range run {
			counts[stripeOf(e.hash)]++
			s := partOf(e.hash)
			if i, ok := s.seat(s.Home(e.hash), tags.Tag(engine.TagOf(e.hash))); ok {
				s.assign(s.slot(i), old.slot(e.slot))
			} else {
				left = append(left, e)
			}
		}
	}

	for _, e := range left {
		s := partOf(e.hash)
		if i, ok := s.place(e.hash); ok {
			s.assign(s.slot(i), old.slot(e.slot))
		} else {
			s.spill(e.hash, old.slot(e.slot))
		}
	}
	for n := range old.overflowed {
		counts[stripeOf(n.hash)]++
		s := partOf(n.hash)
		if i, ok := s.place(n.hash); ok {
			s.assign(s.slot(i), n.slot)
		} else {
			s.spill(n.hash, n.slot)
		}
	}
	return counts
}

// fill copies all the entries of old, whose stripes the caller holds, to a table that is new.
func (t *table) fill(old *table) {
	for s := range old.segments {
		for stripe, n := range t.copy(t.directory, 0, s) {
			t.counters.of(uint(stripe)).Add(n)
		}
	}
	t.counters.of(0).Add(old.counters.removals() << lenBits)
}

// seat gives a tag to a vacant slot in the bucket of home: the nearest from home
// downwards, or else the lowest. Entries come roughly in the order of their homes, so
// those to come will want the slots above.
func (s *segment) seat(home uint, tag tags.Tag) (i uint, ok bool) {
	word := s.Word(home / tags.PerWord)
	vacant := word.Vacant()
	if vacant == 0 {
		return 0, false
	}
	below := uint64(vacant&(0x100<<(home%tags.PerWord*8)-1) | vacant&-vacant)
	j := uint(bits.Len64(below)-1) / 8
	*word = word.Fill(j, tag)
	return home&^(tags.PerWord-1) + j, true
}

// place gives a key's tag to a slot in either of its buckets, moving other entries
// if it must.
func (s *segment) place(hash uint64) (i uint, ok bool) {
	pattern, home := engine.TagOf(hash), s.Home(hash)
	tag := tags.Tag(pattern)
	if i, ok = s.seat(home, tag); !ok {
		i, ok = s.seat(s.Other(home/tags.PerWord, pattern)*tags.PerWord, tag)
	}
	if ok {
		return i, true
	}
	var p engine.Path
	moves := s.Search(hash, &p)
	if moves == 0 {
		return 0, false
	}
	setTag := func(i uint, tag tags.Tag) { *s.Word(i / tags.PerWord) = s.Word(i/tags.PerWord).With(i, tag) }
	for n := range moves {
		to, from := p[n], p[n+1]
		setTag(to, s.Word(from/tags.PerWord).At(from))
		s.assign(s.slot(to), s.slot(from))
	}
	setTag(p[moves], tag)
	return p[moves], true
}
