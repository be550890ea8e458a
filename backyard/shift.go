package backyard

import "math/bits"

// These shift a run of words, lowest first, by 1 to 63 bits. They are most of the
// cost of changing a Set. A product by a power of two gives both parts of a shifted
// word at once, and on amd64 is cheaper than one shift by a variable.

// shiftUp brings in carry at the bottom, and returns what leaves at the top.
func shiftUp(run []uint64, n uint, carry uint64) uint64 {
	factor := uint64(1) << (n % 64)
	up := func(w *uint64) {
		out, stays := bits.Mul64(*w, factor)
		*w, carry = stays|carry, out
	}
	for ; len(run) >= 4; run = run[4:] {
		up(&run[0])
		up(&run[1])
		up(&run[2])
		up(&run[3])
	}
	for i := range run {
		up(&run[i])
	}
	return carry
}

// shiftDown brings in zeros at the top, and returns what leaves at the bottom, at
// the top of a word.
func shiftDown(run []uint64, n uint) (carry uint64) {
	factor := uint64(1) << (-n % 64)
	down := func(w *uint64) {
		stays, out := bits.Mul64(*w, factor)
		*w, carry = stays|carry, out
	}
	for ; len(run) >= 4; run = run[:len(run)-4] {
		top := (*[4]uint64)(run[len(run)-4:])
		down(&top[3])
		down(&top[2])
		down(&top[1])
		down(&top[0])
	}
	for i := len(run) - 1; i >= 0; i-- {
		down(&run[i])
	}
	return carry
}
