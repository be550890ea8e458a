package concurrent

import (
	"math"
	"math/rand/v2"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// each yields a sample of n entries, or every one.
//
// A loop over All starts where the count of removals says, so that its order can be repeated.
func (c *core) each(n int, r *reader) {
	t := c.table.Load()
	l := newLoop(c, t)
	if n == everyEntry {
		const tries = 8 // a table that is nearly empty need not be kept even
		x := loops.Start(t.counters.removals())
		first, _ := t.pick(r, x, tries)
		if l.whole, l.turn = true, uint(x>>40); l.run(r, first, math.MaxInt, nil) {
			l.visitNaNs(r, 0, math.MaxInt)
		}
		return
	}

	entries, nans := t.counters.len(), t.era.nans.Load().count()
	share := nan.Share(n, nans, entries)
	if n > share && entries > 0 && !l.sample(r, t, n-share, entries) {
		return
	}
	if share > 0 {
		l.visitNaNs(r, rand.IntN(nans), share)
	}
}

// A spot is a slot that was chosen at random.
type spot struct {
	s *segment
	i uint
}

// spotAt gives every slot the same chance. For a segment with less room than the roomiest, it
// may report false.
func (t *table) spotAt(random uint64) (spot, bool) {
	s := t.segmentOf(random)
	i := uint(random >> 32 * (t.span >> s.depth) >> 32)
	return spot{s, i}, i < s.Size()
}

// sight reads the entry at p, and reports false if there is none or a writer interferes.
func (p spot) sight(r *reader) (seen sighting, ok bool) {
	tag := p.s.Load(p.i / tags.PerWord).At(p.i)
	if tag <= engine.Reserved {
		return seen, false
	}
	seen = sighting{uint64(tag) << engine.TagShift, p.i, p.s.version(uint(tag)/stripeTags).Load() &^ torn}
	if p.s.Load(p.i/tags.PerWord).At(p.i) != tag || !p.s.revisit(&seen, r.peek) {
		return seen, false
	}
	seen.hash = r.hash()
	return seen, true
}

// pick tries slots at random until one is in use, and returns the hash of its key. If it fails it
// returns any hash.
func (t *table) pick(r *reader, random uint64, tries int) (hash uint64, ok bool) {
	for range tries {
		random = loops.Start(random)
		if p, ok := t.spotAt(random); ok {
			if seen, ok := p.sight(r); ok {
				return seen.hash, true
			}
		}
	}
	return random, false
}

// visitNaNs yields up to n of the entries whose keys differ from themselves. It begins by
// passing over some, which come last.
func (l *loop) visitNaNs(r *reader, skip, n int) {
	t := l.current()
	if t == nil {
		return
	}
	first := t.era.nans.Load()
	at := first
	for i := range skip + min(n, first.count()) {
		if i >= skip {
			if r.peek(at.slot); l.current() == nil || !r.yield() {
				return
			}
		}
		if at = at.next.Load(); at == nil {
			at = first
		}
	}
}
