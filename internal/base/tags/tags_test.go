package tags

import (
	"math/rand/v2"
	"testing"
)

func TestWordAgreesWithByteLoop(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	// Neighbouring values are the ones that borrow from each other.
	pool := []Tag{Empty, Empty, Of(0), Of(1), 3, 0x7f, 0x80, 0x81, 0xfe, 0xff}
	for range 100_000 {
		w, vacant := Word(r.Uint64()), 0
		var bytes [PerWord]Tag
		for i := range bytes {
			bytes[i] = pool[r.IntN(len(pool))]
			w = w.With(uint(i), bytes[i])
		}
		tag := pool[2+r.IntN(len(pool)-2)]
		for i, b := range bytes {
			slot := uint(i)
			if b == Empty {
				vacant++
			}
			matched := has(w.Match(tag), slot)
			if w.At(slot) != b || has(w.Vacant(), slot) != (b == Empty) || has(w.Occupied(), slot) == (b == Empty) ||
				b == tag && !matched || b == Empty && matched {
				t.Fatalf("word %016x, tag %02x: wrong at slot %d", w, tag, slot)
			}
		}
		if got := w.MatchPattern(PatternOf(tag)); got != w.Match(tag) {
			t.Fatalf("word %016x, tag %02x: the pattern matched %016x", w, tag, got)
		}
		if got := w.Vacant().Count(); got != vacant {
			t.Fatalf("word %016x: counted %d vacant slots, want %d", w, got, vacant)
		}
	}
}

func has(s Slots, slot uint) bool {
	for ; s != 0; s = s.Rest() {
		if s.First() == slot {
			return true
		}
	}
	return false
}
