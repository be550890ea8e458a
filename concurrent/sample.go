package concurrent

import (
	"math/rand/v2"
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// maxDrawn is the size of the largest sample that is drawn a slot at a time.
const maxDrawn = 32

// sample yields n of t's entries, of which there are so many besides the NaNs. It reports false
// if the loop was ended.
//
// A small sample is drawn from slots at random. Any other is the n entries that follow a random
// one in the loop's cycle, which also makes each as likely as any other.
func (l *loop) sample(r *reader, t *table, n, entries int) bool {
	var room [maxDrawn]sighting
	var drawn []sighting
	// A draw tells keys apart by their hashes, which a user's function need not make distinct.
	if n <= min(maxDrawn, entries/2) && t.hasher.Method() != hashing.ByUser && !t.era.overflowed.Load() {
		drawn = t.draw(r, room[:0], n)
	}
	l.left = n
	serial := t.serial // so that a paused loop does not keep t alive
	for i := 0; i < len(drawn) && l.left > 0; i++ {
		if !l.visit(r, drawn[i], serial) {
			return false
		}
	}
	if l.left == 0 {
		return true
	}
	// The cycle also makes up for entries that were drawn, and deleted before their turn.
	t, l.turn = l.current(), uint(rand.Uint32())
	return t != nil && l.run(r, l.randomHash(r, t, entries), l.left, drawn)
}

// draw appends n distinct entries from slots at random, or returns nil if too few of those are in use.
func (t *table) draw(r *reader, drawn []sighting, n int) []sighting {
	var room [maxDrawn]spot
	random := rand.Uint64()
	for tries := 8*n + 32; len(drawn) < n; {
		spots := room[:0]
		for ; len(drawn)+len(spots) < n; tries-- {
			if tries == 0 {
				return nil
			}
			random = loops.Start(random)
			if p, ok := t.spotAt(random); ok {
				spots = append(spots, p)
			}
		}
		if t.lone == nil {
			prefetch(spots)
		}
		for _, p := range spots {
			if seen, ok := p.sight(r); ok && !includes(drawn, seen.hash) {
				drawn = append(drawn, seen)
			}
		}
	}
	return drawn
}

// prefetch makes the cache misses of some spots overlap.
func prefetch(spots []spot) {
	var lines [2 * maxDrawn]unsafe.Pointer
	for i, p := range spots {
		lines[2*i], lines[2*i+1] = unsafe.Pointer(p.s.Word(p.i/tags.PerWord)), p.s.slot(p.i)
	}
	cpu.Prefetch(lines[:2*len(spots)])
}

func includes(seen []sighting, hash uint64) bool {
	return slices.ContainsFunc(seen, func(k sighting) bool { return k.hash == hash })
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
	if l.run(r, 0, 1+rand.IntN(entries), nil) && l.left == 0 {
		return r.hash()
	}
	return 0
}
