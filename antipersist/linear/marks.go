package linear

import (
	"encoding/binary"
	"math"

	"github.com/aviary/aviary/internal/base/inline"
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

// whole returns the window at slot i, which must not wrap round, as none at a home does.
func (ms marks) whole(i int) word {
	return word(binary.LittleEndian.Uint64(ms[i : i+window : len(ms)]))
}

func (ms marks) setWhole(i int, w word) {
	binary.LittleEndian.PutUint64(ms[i:i+window:len(ms)], uint64(w))
}

// read returns the window at index i.
func (ms marks) read(i int) (w word) {
	inline.Do1(func() {
		if i+window <= len(ms) {
			w = ms.whole(i)
		} else {
			w = ms.gather(i)
		}
	})
	return w
}

// write sets the window at index i.
func (ms marks) write(i int, w word) {
	inline.Do1(func() {
		if i+window <= len(ms) {
			ms.setWhole(i, w)
		} else {
			ms.scatter(i, w)
		}
	})
}

//go:noinline
func (ms marks) gather(i int) (w word) {
	for n := range window {
		w |= word(ms[ms.slot(ms.slot(i)+n)]) << (8 * n)
	}
	return w
}

//go:noinline
func (ms marks) scatter(i int, w word) {
	for n := range window {
		ms[ms.slot(ms.slot(i)+n)] = uint8(w >> (8 * n))
	}
}

// insert puts a mark in slot i, and moves the rest of the run up by one. It
// returns the index that ceased to be vacant.
func (ms marks) insert(i int, mark uint8) (last int) {
	inline.Do2(func() {
		for carry := word(mark); ; i += window {
			w := ms.read(i)
			longer, gap := w.lengthened(), w.match(vacant)
			ms.write(i, w^(w^(longer<<8|carry))&gap.through())
			if gap != 0 {
				last = i + gap.first()
				return
			}
			carry = longer >> 56
		}
	})
	return last
}

// delete undoes insert, and returns the index that became vacant. It cannot tell
// whether a far mark should stay far, so it leaves them so and reports if it moved any.
func (ms marks) delete(i int) (last int, movedFar bool) {
	inline.Do2(func() {
		for fars := word(0); ; i += window {
			next := ms.read(i + 1)
			stop := next.anchored()
			fars |= word(next.far()) & stop.through()
			if stop != 0 {
				ms.write(i, next.shortened()&(stop.through()>>8)|ms.read(i)&^stop.through())
				last, movedFar = i+stop.first(), fars != 0
				return
			}
			ms.write(i, next.shortened())
		}
	})
	return last, movedFar
}
