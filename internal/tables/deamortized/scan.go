package deamortized

import (
	"encoding/binary"
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// The parts of a Table, for loops.
const (
	homePart loops.Part = iota
	cellsPart
	queuePart
)

// moved reports a move to the loops, if there are any.
func (t *Table) moved(from, to loops.Position) {
	if t.Loops.Running() {
		t.Loops.Moved(from, to)
	}
}

func (t *Table) grid() loops.Grid {
	return loops.Grid{Part: cellsPart, Layout: &t.rows, Width: 1}
}

func (t *Table) cellAt(c int) loops.Position { return t.grid().At(c/2, c%2) }

// Passed implements [loops.Order].
func (t *Table) Passed(c *loops.Cursor, p loops.Position) bool {
	if loops.PartOf(p) == queuePart {
		return queuePart.PassedListed(c, p)
	}
	return t.grid().Passed(c, p)
}

// Begin starts a loop, in the order of the Table's owner.
func (t *Table) Begin(o loops.Order) *loops.Loop {
	l := t.Loops.Begin(o)
	l.Start, l.Listed = loops.Start(t.Deletions), t.queue.used
	t.grid().Begin(l)
	return l
}

// Scan runs a loop, and reports whether it got to the end. If there is a Home, scanHome
// scans a slice of it, and yieldHome yields its entry at a position, if it has one.
func (t *Table) Scan(l *loops.Loop, scanHome func(slice uint64) bool, yieldHome func(loops.Position) bool, yield func(entry unsafe.Pointer) bool) bool {
	cells := loops.Reader{
		Yield: func(row, side int) bool {
			return *t.tags.At(2*row + side) == tags.Empty || yield(t.entries.At(2*row+side))
		},
		Filter: t.filter, Size: t.Type.Entry.Size(), YieldEntry: yield, Deletions: &t.Deletions,
	}
	for slice := range uint64(loops.Slices) {
		if scanHome != nil && !scanHome(slice) || t.len != 0 && !t.grid().Scan(l, slice, &cells) {
			return false
		}
	}
	for n := link(1); int(n) < l.Listed; n++ {
		if t.queue.node(n).live && queuePart.Pass(l, int(n)) && !yield(t.queue.entry(n)) {
			return false
		}
	}
	space := (*Space)(t)
	for p := range l.Owed {
		if entry := space.At(p); entry != nil && !yield(entry) || loops.PartOf(p) == homePart && !yieldHome(p) {
			return false
		}
	}
	return true
}

// filter is [loops.Reader.Filter] for the rows.
func (t *Table) filter(row, lane int, places uint64) (cells uint64, entries unsafe.Pointer) {
	const stride = 2 * loops.Lanes
	span := (*[loops.Span]tags.Tag)(t.tags.From(2 * row))
	for i := 2 * (uint(lane) % loops.Lanes); i < loops.Span-3*stride-1; i += 4 * stride {
		pair := func(n uint) tags.Word { return tags.Word(binary.LittleEndian.Uint16(span[i+n*stride:])) << (16 * n) }
		cells = cells>>8 | (pair(0)|pair(1)|pair(2)|pair(3)).Occupied().Bits()<<56
	}
	cells &= places
	t.entries.Prefetch(2*(row+lane), stride/2, (cells|cells>>1)&0x5555_5555_5555_5555)
	return cells, t.entries.Array(2*row, loops.Span)
}
