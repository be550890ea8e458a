package engine

import (
	"math"
	"math/bits"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// A scan goes in rounds, each of which takes a stripe of adjacent buckets from
// every segment, and a last one takes the overflow areas. The stripes come in
// bit-reversed order, from a different bucket in each segment, and every removal
// picks a new start.
//
// So the first entries of a loop are a fair sample of the table. If they were not,
// a cache that evicts them would empty some segments while the rest overfill, and
// each loop would have a longer vacant stretch to cross than the last.
//
// Even a fair sample of whole buckets leaves the vacancies out of the search's
// reach, and so a cache that evicts a tenth at a time could grow at 92% load. A table
// that is within its capacity has promised not to. Its scan makes two passes, each
// with all the rounds, of which the first takes just two slots of every bucket.

const (
	maxRoundBits   = 7
	firstPassSlots = 2 // one is too few for a large eviction, and four too many for a small
	twoPasses      = 8 // a flag beside the bits of the rounds
	stripeBits     = 5 // a stripe has about 2^5 buckets, enough to be prefetched
)

// An order is what a Cursor's Start encodes.
type order uint64

func (t *Table[K, V]) order() order {
	start := loops.Start(t.changes)
	v := t.viewOf(start)
	roundBits := min(max(bits.Len(v.buckets)-1-stripeBits, 0), maxRoundBits)
	if t.len <= t.reserved {
		roundBits |= twoPasses
	}
	return order(start&(1<<32-1)<<32 | uint64(v.segment.prefix)<<16 | uint64(bits.Len(uint(t.mask)))<<8 | uint64(roundBits))
}

func (o order) roundBits() uint { return uint(o % 8) }
func (o order) mask() uint      { return 1<<uint8(o>>8) - 1 }
func (o order) prefix() uint    { return uint(uint16(o >> 16)) }     // of the first segment
func (o order) turn() uint      { return uint(o>>32) % bucketSlots } // the first slot of each bucket

// rounds returns the number of rounds in all passes.
func (o order) rounds() uint { return 1 << o.roundBits() << (o / twoPasses % 2) }

// slots returns those that a round takes of each bucket, counting from the turn.
func (o order) slots(round uint) tags.Slots {
	const all, first tags.Slots = 1<<64 - 1, 1<<(8*firstPassSlots) - 1
	switch {
	case o&twoPasses == 0:
		return all
	case round < o.rounds()/2:
		return first
	}
	return all &^ first
}

// origin returns the bucket from which a segment's stripes are counted.
func (o order) origin(x Index, prefix uint16) uint {
	return x.First(uint64(o>>48) + uint64(prefix)*tagSpread)
}

// reverse maps a round to its stripe, and back.
func (o order) reverse(n uint) uint { return uint(bits.Reverse8(uint8(n))) >> (8 - o.roundBits()) }

// rank returns the place in a scan of the nth slot from a segment's origin.
func (o order) rank(round uint, prefix uint16, n uint) uint64 {
	return uint64(round)<<48 | uint64((uint(prefix)-o.prefix())&o.mask())<<32 | uint64(n)
}

// position returns what package loops calls the entry with the number i.
func (s *segment[K, V]) position(i uint) loops.Position {
	return loops.Position{Area: uint64(s.prefix), Index: uint64(i)}
}

// locate is the inverse of position. The segment may have another prefix, if
// the position is gone.
func (t *Table[K, V]) locate(p loops.Position) (*segment[K, V], uint) {
	return t.viewOf(p.Area << PrefixShift).segment, uint(p.Index)
}

// Passed implements [loops.Order].
func (t *Table[K, V]) Passed(c *loops.Cursor, p loops.Position) bool {
	s, i := t.locate(p)
	if s.born > c.Extent {
		return true
	}
	o := order(c.Start)
	if i >= s.Size() {
		return o.rank(o.rounds(), s.prefix, i) < c.Next
	}
	b := i/bucketSlots + s.buckets - o.origin(s.Index, s.prefix)
	if b >= s.buckets {
		b -= s.buckets
	}
	round, turned := o.reverse(((b+1)<<o.roundBits()-1)/s.buckets), (i-o.turn())%bucketSlots
	if o&twoPasses != 0 && turned >= firstPassSlots {
		round += o.rounds() / 2
	}
	return o.rank(round, s.prefix, b*bucketSlots+turned) < c.Next
}

// Scan runs a loop that has just begun, and reports whether it got to the end.
func (t *Table[K, V]) Scan(l *loops.Loop, yield func(K, V) bool) bool {
	o := t.order()
	l.Start, l.Extent = uint64(o), t.changes
	rounds := o.rounds()
	for round := uint(0); round < rounds || round == rounds && t.Overflowed(); round++ {
		for n := range o.mask() + 1 {
			prefix := uint64((o.prefix() + n) & o.mask())
			s := t.viewOf(prefix << PrefixShift).segment
			switch {
			case uint64(s.prefix) != prefix || s.born > l.Extent:
			case round < rounds && !s.scanStripe(l, round, yield), round == rounds && !s.scanOverflow(l, yield):
				return false
			}
		}
	}
	for p := range l.Owed {
		s, i := t.locate(p)
		if e := s.at(i); e != nil && s.position(i) == p && !yield(e.Key, e.Value) {
			return false
		}
	}
	return true
}

func (s *segment[K, V]) scanStripe(l *loops.Loop, round uint, yield func(K, V) bool) bool {
	o := order(l.Start)
	lo, hi := o.reverse(round)*s.buckets>>o.roundBits(), (o.reverse(round)+1)*s.buckets>>o.roundBits()
	next, origin := o.rank(round, s.prefix, lo*bucketSlots+1), o.origin(s.Index, s.prefix)
	wanted := o.slots(round)
	for b := origin + lo; b < origin+hi; b, next = b+1, next+bucketSlots {
		b := min(b, b-s.buckets) // wraps around, as the difference does when it is negative
		word, area := s.Word(b), uint64(s.prefix)
		for w, left := *word, word.Occupied().Turn(o.turn())&wanted; left != 0; {
			l.Next = next + uint64(left.First())
			i := b*bucketSlots + (left.First()+o.turn())%bucketSlots
			if e := s.slot(i); !l.Skips(loops.Position{Area: area, Index: uint64(i)}) && !yield(e.Key, e.Value) {
				return false
			}
			if *word == w {
				left = left.Rest()
			} else {
				w, left = *word, word.Occupied().Turn(o.turn())&wanted&left.Above()
			}
		}
	}
	return true
}

func (s *segment[K, V]) scanOverflow(l *loops.Loop, yield func(K, V) bool) bool {
	o := order(l.Start)
	for i := s.Size(); s.at(i) != nil; i++ {
		l.Next = o.rank(o.rounds(), s.prefix, i+1)
		if e := s.at(i); !l.Skips(s.position(i)) && !yield(e.Key, e.Value) {
			return false
		}
	}
	return true
}

// retire tells the loops that old, which is one segment or all of them, is about
// to be replaced by copies that viewOf finds. It then empties old, which ends any
// scan of it.
func (t *Table[K, V]) retire(keys Keys[K, V], old []*segment[K, V], viewOf func(hash uint64) *view[K, V]) {
	hashOf := map[*segment[K, V]]func(uint) uint64{}
	for _, s := range old {
		hashOf[s] = s.hashed(keys)
	}
	occupied := func(yield func(loops.Position) bool) {
		for _, s := range old {
			for i := range s.entries {
				if !yield(s.position(i)) {
					return
				}
			}
		}
	}
	destination := func(from loops.Position) loops.Position {
		s, i := t.locate(from)
		hash, key := hashOf[s](i), &s.at(i).Key
		v := viewOf(hash)
		_, i = v.find(hash, true, func(k *K) bool { return *k == *key })
		return v.segment.position(i)
	}
	lo, hi := uint64(old[0].prefix), uint64(old[0].prefix)
	if len(old) > 1 {
		lo, hi = 0, math.MaxUint64
	}
	t.Loops.Replaced(lo, hi, occupied, destination)
	for _, s := range old {
		s.clear()
	}
}
