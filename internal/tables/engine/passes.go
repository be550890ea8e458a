package engine

import (
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
)

// Growth takes a block's entries through several short loops, most of which have no branch.
// Where an entry goes is a coin toss, so one loop that did everything would spend most of
// its time on wrong guesses. They are not inlined, so that each has the registers to
// itself.

// element returns the address of element i of a list, which must be in range.
func element[T any](list []T, i uint) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(list)), uintptr(i)*unsafe.Sizeof(list[0])))
}

// within returns a bit for each hash, which is set if it is in a range.
//
//go:noinline
func within(hashes []uint32, lo, span uint32) (set uint64) {
	for i := len(hashes) - 1; i > 0; i -= 2 {
		_, in := bits.Sub64(uint64(hashes[i]-lo), uint64(span), 0)
		set, _ = bits.Add64(set, set, in)
		_, in = bits.Sub64(uint64(hashes[i-1]-lo), uint64(span), 0)
		set, _ = bits.Add64(set, set, in)
	}
	return set
}

// atHome returns a bit for each hash of the slots from first on, which is set if the slot and its
// home are in the same group of so many.
//
//go:noinline
func (x Index) atHome(hashes []uint32, first uint, group uint64) (set uint64) {
	for i := len(hashes) - 1; i > 0; i -= 2 {
		slot := first + uint(i)
		_, in := bits.Sub64(uint64(x.Home(uint64(hashes[i]))^slot), group, 0)
		set, _ = bits.Add64(set, set, in)
		_, in = bits.Sub64(uint64(x.Home(uint64(hashes[i-1]))^(slot-1)), group, 0)
		set, _ = bits.Add64(set, set, in)
	}
	return set
}

// listRow appends to the first n of a list a move to its home for each entry in a row.
//
//go:noinline
func (x Index) listRow(list []move, n uint, hashes []uint32, first uint, row uint64) uint {
	for ; row != 0; row &= row - 1 {
		i := first + uint(bits.TrailingZeros64(row))
		*element(list, n) = move{uint16(x.Home(uint64(*element(hashes, i)))), uint16(i)}
		n++
	}
	return n
}

// outsideFirst keeps the moves that end in another bucket than they begin.
func outsideFirst(wanted []move) []move {
	n := uint(0)
	for _, w := range wanted {
		*element(wanted, n) = w
		n += uint(-uint64((w.to^w.from)/bucketSlots) >> 63)
	}
	return wanted[:n]
}

// takeHomes moves the tags for the wanted moves that end at vacant slots, and lists those in
// moves. It leaves the rest at the start of wanted.
//
//go:noinline
func takeHomes(to, from Index, wanted, moves []move) (made uint) {
	for i, w := range wanted {
		home, slot := to.tag(uint(w.to)), from.tag(uint(w.from))
		vacant := (uint64(*home) - 1) >> 63
		tag := *slot & tags.Tag(-vacant)
		*home |= tag
		*slot ^= tag
		*element(moves, made), *element(wanted, uint(i)-made) = w, w
		made += uint(vacant)
	}
	return made
}

// takeNearest is like takeHomes, but takes the nearest vacant slot in the bucket.
//
//go:noinline
func takeNearest(to, from Index, wanted, moves []move) (made uint) {
	for i, w := range wanted {
		word := to.Word(uint(w.to) / bucketSlots)
		vacant := word.Vacant()
		if vacant == 0 {
			*element(wanted, uint(i)-made) = w
			continue
		}
		j, slot := vacant.Nearest(uint(w.to)), from.tag(uint(w.from))
		*word = word.Fill(j, *slot) // a store of one byte would stall the next load of the word
		*slot = tags.Empty
		*element(moves, made) = move{w.to&^(bucketSlots-1) + uint16(j), w.from}
		made++
	}
	return made
}
