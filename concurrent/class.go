package concurrent

import (
	"github.com/aviary/aviary/internal/engine"
	"github.com/aviary/aviary/internal/tags"
)

// One of a key's buckets is even and the other odd, so half the even one numbers
// the pair. A window is a range of such numbers, and a class is the keys of one stripe
// in one window. A key's hash gives its class, which no move, deletion or insertion
// changes.

// pairs returns the number of even buckets.
func (s *segment[K, V]) pairs() uint { return s.Buckets() / 2 }

// appendClass appends the keys of a stripe in the window from lo up to hi, each as it
// was at an instant, and none twice. It takes no lock. If a writer interferes it
// halves the window, down to one that takes little longer to read than a lookup.
func (s *segment[K, V]) appendClass(keys []K, stripe, lo, hi uint) []K {
	for tries := 0; ; tries++ {
		backOff(tries)
		v := s.versions[stripe].Load() &^ (torn | doubled)
		if more := s.peekClass(keys, stripe, lo, hi); s.versions[stripe].Load() == v {
			return more
		}
		if hi-lo > 1 {
			mid := (lo + hi) / 2
			return s.appendClass(s.appendClass(keys, stripe, lo, mid), stripe, mid, hi)
		}
	}
}

// peekClass is appendClass without the check of the version.
func (s *segment[K, V]) peekClass(keys []K, stripe, lo, hi uint) []K {
	first := tags.Tag(stripe * stripeTags)
	keys = s.peekBuckets(keys, first, stripeTags-1, 2*lo, 2*hi)

	// For each tag, the odd buckets are the even ones in a mirror, and may wrap around.
	for i := range tags.Tag(stripeTags) {
		if tag := first + i; tag > engine.Reserved {
			end, n := s.Alternative(2*lo, tag)+2, 2*(hi-lo)
			if n > end {
				keys, n = s.peekBuckets(keys, tag, 0, s.Buckets()+end-n, s.Buckets()), end-1
			}
			keys = s.peekBuckets(keys, tag, 0, end-n, end)
		}
	}
	return keys
}

// peekBuckets appends the keys whose tags are tag but for the bits in loose, from
// every other bucket from lo up to hi.
func (s *segment[K, V]) peekBuckets(keys []K, tag, loose tags.Tag, lo, hi uint) []K {
	var room entry[K, V]
	x, pattern, strict := s.Index, tags.Repeat(tag), tags.Word(tags.Repeat(^loose))
	for b := lo; b < hi; b += 2 {
		step()
		w := x.Load(b)
		for match := (w & strict).MatchPattern(pattern); match != 0; match = match.Rest() {
			if j := match.First(); w.At(j)&^loose == tag && w.At(j) > engine.Reserved {
				keys = append(keys, s.peek(b*tags.PerWord+j, &room).key)
			}
		}
	}
	return keys
}
