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
// Taking the n entries that follow a random one in any fixed cycle makes each as likely as any other.
func (c *core) each(n int, r *reader) {
	t := c.table.Load()
	l := newLoop(c, t)
	if n == everyEntry {
		const tries = 8 // a table that is nearly empty need not be kept even
		x := loops.Start(t.counters.removals())
		first, _ := t.pick(r, x, tries)
		if l.whole, l.turn = true, uint(x>>40); l.run(r, first, math.MaxInt) {
			l.visitNaNs(r, 0, math.MaxInt)
		}
		return
	}

	entries, nans := t.counters.len(), t.era.nans.Load().count()
	share := nan.Share(n, nans, entries)
	if l.turn = uint(rand.Uint32()); n > share && entries > 0 && !l.run(r, l.randomHash(r, t, entries), n-share) {
		return
	}
	if share > 0 {
		l.visitNaNs(r, rand.IntN(nans), share)
	}
}

// randomHash returns the hash of one of so many entries, chosen evenly.
func (l loop) randomHash(r *reader, t *table, entries int) uint64 {
	if !t.era.overflowed.Load() {
		if hash, ok := t.pick(r, rand.Uint64(), 32+int(t.span/256)); ok {
			return hash
		}
	}
	// A loop that yields nothing leaves its last entry with the reader.
	l.silent = true
	if l.run(r, 0, 1+rand.IntN(entries)) && l.left == 0 {
		return r.hash()
	}
	return 0
}

// pick tries slots at random until one is in use, and returns the hash of its key. If it fails it
// returns any hash.
func (t *table) pick(r *reader, random uint64, tries int) (hash uint64, ok bool) {
	for range tries {
		random = loops.Start(random)
		s := t.segmentOf(random)
		i := uint(random >> 32 * (t.span >> s.depth) >> 32)
		if i >= s.Size() {
			continue
		}
		if tag := s.Load(i / tags.PerWord).At(i); tag > engine.Reserved {
			v := s.version(uint(tag)/stripeTags).Load() &^ torn
			if s.Load(i/tags.PerWord).At(i) == tag && s.revisit(&sighting{uint64(tag) << engine.TagShift, i, v}, r.peek) {
				return r.hash(), true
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
