package linear

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
)

const (
	perSlot = 16 // points
	window  = 8  // slots whose marks are read at once

	vacant = 0             // the mark of a slot without an entry
	far    = math.MaxUint8 // the mark of every reach too great for a byte

	none = -1 // the index of no slot or block
)

func home(point uint64) int { return int(point / perSlot) }

// reach returns the reach that an entry with a point would have at index i.
func reach(point uint64, i int) uint64 { return uint64(i+1)*perSlot - point }

func markOf(reach uint64) uint8 { return uint8(min(reach, far)) }

// marks has the mark of each slot.
type marks []uint8

// slot returns the slot at an index.
func (ms marks) slot(i int) int {
	if i >= len(ms) {
		i -= len(ms)
	}
	return i
}

// word returns the marks of the window that starts at slot i.
func (ms marks) word(i int) word { return word(binary.LittleEndian.Uint64(ms[i : i+window : len(ms)])) }

func (ms marks) setWord(i int, w word) {
	binary.LittleEndian.PutUint64(ms[i:i+window:len(ms)], uint64(w))
}

// vacancy returns the index of the first vacant slot from slot i on.
func (ms marks) vacancy(i int) int {
	if n := bytes.IndexByte(ms[i:], vacant); n >= 0 {
		return i + n
	}
	return len(ms) + bytes.IndexByte(ms, vacant)
}

// anchor returns the first index from i on whose slot is vacant or the home of
// its entry. Nothing there can move back.
func (ms marks) anchor(i int) int {
	for ; ; i++ {
		for s := ms.slot(i); s+window <= len(ms); s, i = s+window, i+window {
			if stop := ms.word(s).below(lows * (perSlot + 1)); stop != 0 {
				return i + stop.first()
			}
		}
		if ms[ms.slot(i)] <= perSlot {
			return i
		}
	}
}

// lengthen adds a slot to the reaches from index i up to end.
func (ms marks) lengthen(i, end int) {
	for i < end {
		if s := ms.slot(i); i+window <= end && s+window <= len(ms) {
			ms.setWord(s, ms.word(s).lengthened())
			i += window
		} else {
			ms[s] = markOf(uint64(ms[s]) + perSlot)
			i++
		}
	}
}

// A word is the marks of a window, the first in its low byte.
type word uint64

const (
	lows  = 0x0101010101010101
	highs = 0x8080808080808080
	steps = 0x0807060504030201
)

// wanted returns the mark that an entry with a point would have in each slot of
// the window at its home. None is above 0x80.
func wanted(point uint64) word { return steps*perSlot - lows*word(point%perSlot) }

// match returns the slots where w and v agree. It may add some after the first of
// those, where they differ in the lowest bit.
func (w word) match(v word) slots {
	w ^= v
	return slots((w - lows) &^ w & highs)
}

// below returns the slots where w is less than v, no byte of which is above 0x80.
func (w word) below(v word) slots { return slots(highs &^ (w | (w | highs - v))) }

// endsBelow reports whether w is less than v in the last slot.
func (w word) endsBelow(v word) bool { return w>>56 < v>>56 }

// lengthened returns w with a slot added to every reach.
func (w word) lengthened() word {
	sum := w&^highs + lows*perSlot
	overflow := sum & w & highs >> 7
	return sum | w&highs | overflow*far
}

// slots is a set of a window's slots, as the high bit of each byte.
type slots uint64

// first returns the lowest slot of a set that is not empty.
func (s slots) first() int { return int(uint(bits.TrailingZeros64(uint64(s))) / 8) }

// rest returns s without its lowest slot.
func (s slots) rest() slots { return s & (s - 1) }

// through returns a mask of the marks as far as the lowest slot of s, inclusive.
func (s slots) through() word { return word(s ^ (s - 1)) }
