package loops

// A Part is one of a table's arrays, of which there may be four.
//
// A scan takes a slice of each part in turn, and then the next slice of each, so that
// its first entries come from all the parts in proportion. A part that is a plain
// list is all in the last slice.
type Part uint64

// Slices is the number of slices.
const Slices = 64

const levelBits = 8 // of an area, below its part

// PartOf returns the part that has a position.
func PartOf(p Position) Part { return Part(p.Area >> levelBits) }

// Rank returns the rank of a step in the scan of a part that takes so many.
func (part Part) Rank(step, steps uint64) uint64 { return part.rank(step*Slices/steps, step) }

func (part Part) rank(slice, step uint64) uint64 { return slice<<58 | uint64(part)<<56 | step }

// Slice returns the steps from lo up to hi that are in a slice.
func Slice(slice, steps uint64) (lo, hi uint64) {
	return (slice*steps + Slices - 1) / Slices, ((slice+1)*steps + Slices - 1) / Slices
}

// At returns the position of element i of a part that is a plain list.
func (part Part) At(i int) Position { return Position{uint64(part) << levelBits, uint64(i)} }

// Pass moves a loop past element i of such a part, and reports whether to yield it.
func (part Part) Pass(l *Loop, i int) bool {
	l.Next, l.Within = part.rank(Slices-1, uint64(i)), 1
	return !l.Skips(part.At(i))
}

// Passed is [Order.Passed] for such a part.
func (part Part) Passed(c *Cursor, p Position) bool { return c.Beyond(part.rank(Slices-1, p.Index), 0) }

// PassedListed is Passed for a list that can grow. Its scan must stop at c.Listed.
func (part Part) PassedListed(c *Cursor, p Position) bool {
	return p.Index >= uint64(c.Listed) || part.Passed(c, p)
}
