package concurrent

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// One of a key's buckets is even and the other odd, so half the even one numbers
// the pair. A window is a range of such numbers, and a class is the keys of one stripe
// in one window. A key's hash gives its class, which no move, deletion or insertion
// changes.

// pairs returns the number of even buckets.
func (s *segment[K, V]) pairs() uint { return s.Buckets() / 2 }

// A sighting is a key and its slot, which it keeps for as long as its stripe keeps
// the version.
type sighting[K comparable] struct {
	key     K
	slot    uint
	version uint64
}

// appendClass appends the keys of a stripe in the window from lo up to hi, each as it
// was at an instant, and none twice. It takes no lock. If a writer interferes it
// halves the window, down to one that takes little longer to read than a lookup.
func (s *segment[K, V]) appendClass(seen []sighting[K], stripe, lo, hi uint) []sighting[K] {
	var room entry[K, V]
	for tries := 0; ; tries++ {
		backOff(tries)
		v := s.versions[stripe].Load() &^ (torn | doubled)
		more := s.appendSlots(seen, stripe, lo, hi)
		for i := len(seen); i < len(more); i++ { // in a loop of their own, the cache misses overlap
			more[i].key, more[i].version = s.peek(more[i].slot, &room).key, v
		}
		if s.versions[stripe].Load() == v {
			return more
		}
		if hi-lo > 1 {
			mid := (lo + hi) / 2
			return s.appendClass(s.appendClass(seen, stripe, lo, mid), stripe, mid, hi)
		}
	}
}

// appendSlots appends the slots of a class, without their keys.
func (s *segment[K, V]) appendSlots(seen []sighting[K], stripe, lo, hi uint) []sighting[K] {
	first := tags.Tag(stripe * stripeTags)
	seen = s.appendMatches(seen, first, stripeTags-1, 2*lo, 2*hi)

	// For each tag, the odd buckets are the even ones in a mirror, and may wrap around.
	for i := range tags.Tag(stripeTags) {
		if tag := first + i; tag > engine.Reserved {
			end, n := s.Alternative(2*lo, tag)+2, 2*(hi-lo)
			if n > end {
				seen, n = s.appendMatches(seen, tag, 0, s.Buckets()+end-n, s.Buckets()), end-1
			}
			seen = s.appendMatches(seen, tag, 0, end-n, end)
		}
	}
	return seen
}

// appendMatches appends the slots whose tags are tag but for the bits in loose, from
// every other bucket from lo up to hi.
func (s *segment[K, V]) appendMatches(seen []sighting[K], tag, loose tags.Tag, lo, hi uint) []sighting[K] {
	pattern, strict := tags.Repeat(tag), tags.Word(tags.Repeat(^loose))
	for ; lo < hi; lo += 2 * sieveBuckets {
		for hits := sieve(s.Index, pattern, strict, lo, min(hi, lo+2*sieveBuckets)); hits != 0; hits &= hits - 1 {
			b := lo + 2*uint(bits.TrailingZeros64(hits))
			step()
			w := s.Load(b)
			for match := (w & strict).MatchPattern(pattern); match != 0; match = match.Rest() {
				if j := match.First(); w.At(j)&^loose == tag && w.At(j) > engine.Reserved {
					seen = append(seen, sighting[K]{slot: b*tags.PerWord + j})
				}
			}
		}
	}
	return seen
}

const sieveBuckets = 64

// sieve returns a bit for every other bucket from lo up to hi, which is set if the strict
// bits of one of its tags match. Few do, at random, so it does not branch on them.
//
//go:noinline
func sieve(x engine.Index, pattern tags.Pattern, strict tags.Word, lo, hi uint) (hits uint64) {
	for b := lo + (hi-lo+1)&^1; b != lo; {
		b -= 2
		step()
		_, some := bits.Sub64(0, uint64((x.Load(b) & strict).MatchPattern(pattern)), 0)
		hits, _ = bits.Add64(hits, hits, some)
	}
	return hits
}

// revisit returns the entry of a key that was seen in a stripe of s, perhaps as a copy
// in room. It returns nil if the key may have left its slot.
func (s *segment[K, V]) revisit(seen *sighting[K], stripe uint, room *entry[K, V]) *entry[K, V] {
	shown := s.Load(seen.slot/tags.PerWord).At(seen.slot) > engine.Reserved
	if e := s.peek(seen.slot, room); shown && s.versions[stripe].Load() == seen.version {
		return e
	}
	return nil
}
