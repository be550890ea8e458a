package linear

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/tags"
)

// A word is the marks of a window, the first in its low byte.
type word uint64

const (
	lows  = tags.Lows
	highs = tags.Highs
	steps = 0x0807060504030201
)

// wanted returns the mark that an entry with a point would have in each slot of
// the window at its home. None is above 0x80.
func wanted(point uint64) word { return steps*perSlot - lows*word(point%perSlot) }

// match returns the slots where w and v agree. It may add some after the first of
// those, where they differ in the lowest bit.
func (w word) match(v word) slots { return slots(tags.Word(w).MatchPattern(tags.Pattern(v))) }

// below returns the slots where w is less than v, no byte of which is above 0x80.
func (w word) below(v word) slots { return slots(highs &^ (w | (w | highs - v))) }

// endsBelow reports whether w is less than v in the last slot.
func (w word) endsBelow(v word) bool { return w>>56 < v>>56 }

func (w word) occupied() slots { return w.below(lows) ^ highs }

// anchored returns the slots that are vacant or the home of their entry. Nothing
// there can move back.
func (w word) anchored() slots { return w.below(lows * (perSlot + 1)) }

func (w word) far() slots { return slots((w&^highs + lows) & w & highs) }

// lengthened returns w with a slot added to every reach.
func (w word) lengthened() word {
	sum := w&^highs + lows*perSlot
	overflow := sum & w & highs >> 7
	return sum | w&highs | overflow*far
}

// shortened returns w with a slot taken from every reach that is not far. From the
// first anchored slot on, the result means nothing.
func (w word) shortened() word { return w - lows*perSlot + word(w.far())>>7*perSlot }

// with returns w with v's mark in the first slot of at, and those from there moved up
// as far as the first slot of gap. None of those may be above 0x80.
func (w word) with(v word, at, gap slots) word {
	through := at.through()
	kept := through>>8 | ^gap.through()
	return w&kept | v&through&^kept | (w&^kept+lows*perSlot)<<8&^through&^kept
}

// without returns w without the first slot of at, and with those after it moved back,
// up to the first slot of stop. None of those may be far.
func (w word) without(at, stop slots) word {
	changed := stop.through() >> 8 &^ (at.through() >> 8)
	moved := changed >> 8 & changed
	return w&^changed | (w>>8&moved - lows*perSlot&moved)
}

// slots is a set of a window's slots, as the high bit of each byte.
type slots uint64

// first returns the lowest slot of a set that is not empty.
func (s slots) first() int { return int(uint(bits.TrailingZeros64(uint64(s))) / 8) }

// rest returns s without its lowest slot.
func (s slots) rest() slots { return s & (s - 1) }

// through returns a mask of the marks as far as the lowest slot of s, inclusive,
// or of all if s is empty.
func (s slots) through() word { return word(s ^ (s - 1)) }
