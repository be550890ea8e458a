package concurrent

import (
	"math/bits"
	"slices"
	"sync/atomic"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// One of a key's buckets is even and the other odd, so half the even one numbers
// the pair. A window is a range of such numbers, and a class is the keys of one stripe
// in one window. A key's hash gives its class, which no move, deletion or insertion
// changes.

// A shape is what decides the classes of a segment's keys.
type shape struct {
	slots uint32
	depth uint8
}

func (s *segment) shape() shape { return shape{uint32(s.Size()), s.depth} }

// pairs returns the number of even buckets.
func (s shape) pairs() uint { return uint(s.slots) / (2 * tags.PerWord) }

// pairOf returns the number of the buckets of a hash.
func (s shape) pairOf(hash uint64) uint {
	x := engine.Tagless(uint(s.slots))
	b := x.First(hash)
	if b%2 != 0 {
		b = x.Other(b, engine.TagOf(hash))
	}
	return b / 2
}

// A sighting is the hash of a key, and its slot, which it keeps for as long as its stripe keeps
// the version. It has no pointer, so a loop that is paused keeps no entry alive.
type sighting struct {
	hash    uint64
	slot    uint // or unknown
	version uint64
}

const unknown = ^uint(0)

// appendClass appends the keys of a stripe that are in the buckets of the window from lo up to
// hi. One that is being moved may come twice. It takes no lock. If a writer interferes it
// halves the window, down to one that takes little longer to read than a lookup.
func (s *segment) appendClass(seen []sighting, r *reader, stripe, lo, hi uint) []sighting {
	version := s.version(stripe)
	for tries := 0; ; tries++ {
		backOff(tries)
		v := version.Load() &^ torn
		more := s.appendSlots(seen, stripe, lo, hi)
		for i := len(seen); i < len(more) && s.depth > 0; i++ { // so that the cache misses overlap
			cpu.PrefetchEvery(s.slot(more[i].slot), 0, 1)
		}
		steady := version.Load() == v
		for i := len(seen); i < len(more) && steady; i++ {
			r.peek(s.slot(more[i].slot))
			if steady = version.Load() == v; steady {
				more[i].hash, more[i].version = r.hash(), v
			}
		}
		if steady {
			return more
		}
		if hi-lo > 1 {
			mid := (lo + hi) / 2
			return s.appendClass(s.appendClass(seen, r, stripe, lo, mid), r, stripe, mid, hi)
		}
	}
}

// appendHash appends the keys in buckets that have a hash.
func (s *segment) appendHash(seen []sighting, r *reader, hash uint64) []sighting {
	pair := s.shape().pairOf(hash)
	return slices.DeleteFunc(s.appendClass(seen, r, stripeOf(hash), pair, pair+1), func(k sighting) bool { return k.hash != hash })
}

// appendOverflowed appends the keys in the overflow area that may be in a stripe.
func (s *segment) appendOverflowed(seen []sighting, stripe uint) []sighting {
	s.nodes(stripe, func(n *node) bool {
		seen = append(seen, sighting{hash: n.hash, slot: unknown})
		return true
	})
	return seen
}

// appendSlots appends the slots of a class, without their hashes.
func (s *segment) appendSlots(seen []sighting, stripe, lo, hi uint) []sighting {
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
func (s *segment) appendMatches(seen []sighting, tag, loose tags.Tag, lo, hi uint) []sighting {
	pattern, strict := tags.Repeat(tag), tags.Word(tags.Repeat(^loose))
	for ; lo < hi; lo += 2 * sieveBuckets {
		for hits := sieve(s.Index, pattern, strict, lo, min(hi, lo+2*sieveBuckets)); hits != 0; hits &= hits - 1 {
			b := lo + 2*uint(bits.TrailingZeros64(hits))
			step()
			w := s.Load(b)
			for match := (w & strict).MatchPattern(pattern); match != 0; match = match.Rest() {
				if j := match.First(); w.At(j)&^loose == tag && w.At(j) > engine.Reserved {
					seen = append(seen, sighting{slot: b*tags.PerWord + j})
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
	sift := func(word *tags.Word) {
		step()
		_, some := bits.Sub64(0, uint64((tags.Word(atomic.LoadUint64((*uint64)(word))) & strict).MatchPattern(pattern)), 0)
		hits, _ = bits.Add64(hits, hits, some)
	}
	b := lo + (hi-lo+1)&^1
	for ; b-lo >= 8; b -= 8 {
		words := (*[7]tags.Word)(unsafe.Pointer(x.Word(b - 8)))
		sift(&words[6])
		sift(&words[4])
		sift(&words[2])
		sift(&words[0])
	}
	for ; b != lo; b -= 2 {
		sift(x.Word(b - 2))
	}
	return hits
}

// revisit has peek copy the entry that was seen in s, and reports false if it may have left its slot.
func (s *segment) revisit(seen *sighting, peek func(slot unsafe.Pointer)) bool {
	shown := s.Load(seen.slot/tags.PerWord).At(seen.slot) > engine.Reserved
	peek(s.slot(seen.slot))
	return shown && s.version(stripeOf(seen.hash)).Load() == seen.version
}
