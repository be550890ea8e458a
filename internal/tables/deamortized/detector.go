package deamortized

import (
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
)

// A detector is the cycle detection mechanism of section 4.2: a set of moves
// that can be emptied in constant time.
//
// A place holds an index into members, and counts as taken only if that member
// exists and points back to it. So forgetting the members vacates every place.
//
// A move is known by its key's hash and its side, which keeps keys out of the
// detector. Mistaking one move for another costs a trip through the queue.
type detector struct {
	places    []uint16 // the arrays A of the paper, end to end
	members   []member // B
	overflows int
}

type member struct {
	move  uint64
	place uint32
}

// newDetector returns a detector for walks of up to n moves, at most 2^16.
func newDetector(n int) *detector {
	return &detector{places: make([]uint16, arrays*4*n), members: make([]member, 0, n)}
}

// add records a move. It returns false if the move was there already, or if
// there is no room for it; either way the walk is best given up.
func (d *detector) add(move uint64) bool {
	width := uint32(len(d.places) / arrays)
	for a := range arrays {
		place := uint32(a)*width + hashing.Reduce(spot(move, a), width)
		if i := int(d.places[place]); i < len(d.members) && d.members[i].place == place {
			if d.members[i].move == move {
				return false
			}
			continue
		}
		// Members leave only all together, so move is not in a later array.
		if len(d.members) == cap(d.members) {
			break
		}
		d.places[place] = uint16(len(d.members))
		d.members = append(d.members, member{move, place})
		return true
	}
	d.overflows++
	return false
}

func (d *detector) reset() { d.members = d.members[:0] }

func (d *detector) clone() *detector {
	members := append(make([]member, 0, cap(d.members)), d.members...)
	return &detector{slices.Clone(d.places), members, d.overflows}
}

func (d *detector) bytes() int {
	return int(unsafe.Sizeof(*d)) + 2*len(d.places) + cap(d.members)*int(unsafe.Sizeof(member{}))
}
