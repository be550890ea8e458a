// Package tags matches eight one-byte tags at once with word arithmetic, which,
// unlike assembly, the compiler can inline.
//
// A tag is a byte of a key's hash, kept for the slot that holds the key. A
// probe compares keys only in the slots whose tags match.
package tags

import "math/bits"

// PerWord is the number of tags in a Word.
const PerWord = 8

// Lows and Highs have the lowest and the highest bit of every byte.
const (
	Lows  = 0x0101010101010101
	Highs = 0x8080808080808080
)

// A Tag is Empty or a value returned by Of.
type Tag = uint8

// Empty is the tag of a vacant slot, so zeroed memory is an empty table.
const Empty Tag = 0

// Of returns the tag for a hash, taken from its low byte.
//
// No tag is 1. Match can mistake t^1 for t, and this keeps it from confusing a
// vacant slot, whose key is the zero value, with an occupied one.
func Of(hash uint64) Tag {
	return Tag(max(hash&0xff, 2))
}

// A Word holds the tags of eight slots, slot 0 in its low byte.
type Word uint64

// At returns the tag of a slot.
func (w Word) At(slot uint) Tag { return Tag(w >> (slot % PerWord * 8)) }

// With returns w with a slot's tag replaced.
func (w Word) With(slot uint, tag Tag) Word {
	shift := slot % PerWord * 8
	return w&^(0xff<<shift) | Word(tag)<<shift
}

// Fill is With for a slot that is vacant.
func (w Word) Fill(slot uint, tag Tag) Word { return w | Word(tag)<<(slot*8%64) }

// Match returns every slot whose tag is tag, and rarely another occupied slot
// above one of those.
func (w Word) Match(tag Tag) Slots { return w.MatchPattern(Repeat(tag)) }

// A Pattern is a tag repeated in every byte, ready for matching.
type Pattern uint64

// Repeat returns the pattern of a tag.
func Repeat(tag Tag) Pattern { return Lows * Pattern(tag) }

// PatternOf is Repeat(Of(b)) in one load. That spares a multiplication and a
// branch, which count in a lookup that misses.
func PatternOf(b uint8) Pattern { return patterns[b] }

var patterns = func() (table [256]Pattern) {
	for b := range table {
		table[b] = Repeat(Of(uint64(b)))
	}
	return table
}()

// MatchPattern is Match.
func (w Word) MatchPattern(p Pattern) Slots { return (w ^ Word(p)).Vacant() }

// Vacant returns exactly the slots that are empty.
func (w Word) Vacant() Slots { return Slots((w - Lows) &^ w & Highs) }

// Zeros is Vacant for a word whose bytes may be 1, as no tag is.
func (w Word) Zeros() Slots { return Slots(^((w&^Highs + (Highs - Lows)) | w) & Highs) }

// Occupied returns exactly the slots that are not empty.
func (w Word) Occupied() Slots { return w.Vacant() ^ Highs }

// Slots is a set of a Word's slots, one high bit per byte. Zero is the empty set.
type Slots uint64

// First returns the lowest slot of a set, or the last slot of a word if the set is empty.
func (s Slots) First() uint { return uint(bits.TrailingZeros64(uint64(s)|1<<63)) / 8 }

// Turn returns s with each slot renumbered n lower, wrapping around.
func (s Slots) Turn(n uint) Slots { return Slots(bits.RotateLeft64(uint64(s), -int(n*8))) }

// Nearest returns the first slot of a set that is not empty, counting up from
// slot and wrapping around.
func (s Slots) Nearest(slot uint) uint {
	return (slot + s.Turn(slot).First()) % PerWord
}

// Rest returns s without its lowest slot.
func (s Slots) Rest() Slots { return s & (s - 1) }

// Bits returns s with one bit for each slot, slot 0 in the lowest.
func (s Slots) Bits() uint64 { return uint64(s) * 0x0002040810204081 >> 56 }

// Count returns the number of slots in s.
func (s Slots) Count() int { return int(s >> 7 * Lows >> 56) }
