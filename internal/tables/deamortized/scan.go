package deamortized

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/tags"
)

// The parts of a Table, for loops. Part 0 is left for a Home.
const (
	cellsPart loops.Part = 1 + iota
	queuePart
)

// A Locator is a Home that says where it has put an entry. The Home of a Table
// that has Loops must be one.
type Locator[K comparable] interface {
	Locate(key K, hash uint64) loops.Position
}

// watched reports whether moves must be reported.
func (t *Table[K, V]) watched() bool { return t.Loops != nil && t.Loops.Running() }

func (t *Table[K, V]) grid() loops.Grid {
	return loops.Grid{Part: cellsPart, Layout: &t.rows, Slots: 2}
}

func (t *Table[K, V]) cellAt(c int) loops.Position { return t.grid().At(c/2, c%2) }

// adopted reports that home has taken the entry that was at from.
func (t *Table[K, V]) adopted(from loops.Position, home Home[K, V], key K, hash uint64) {
	t.Loops.Moved(from, home.(Locator[K]).Locate(key, hash))
}

// Passed implements [loops.Order].
func (t *Table[K, V]) Passed(c *loops.Cursor, p loops.Position) bool {
	if loops.PartOf(p) == queuePart {
		return queuePart.Passed(c, p)
	}
	return t.grid().Passed(c, p)
}

// Begin starts a loop, in the order of the Table's owner.
func (t *Table[K, V]) Begin(o loops.Order) *loops.Loop {
	l := t.Loops.Begin(o)
	l.Start = loops.Start(t.Deletions)
	t.grid().Begin(l)
	return l
}

// Scan runs a loop, and reports whether it got to the end. If there is a Home,
// scanHome scans a slice of it, and atHome returns its entry at a position, if any.
func (t *Table[K, V]) Scan(l *loops.Loop, scanHome func(slice uint64) bool, atHome func(loops.Position) (Entry[K, V], bool), yield func(K, V) bool) bool {
	occupied := func(row int) uint64 {
		return (uint64(*t.tags.At(2 * row))+0xff)>>8 | (uint64(*t.tags.At(2*row + 1))+0xff)>>8<<1
	}
	memory := func(row, _ int) [2]unsafe.Pointer {
		return [...]unsafe.Pointer{unsafe.Pointer(t.tags.At(2 * row)), unsafe.Pointer(t.entries.At(2 * row))}
	}
	visit := func(row, side int) bool {
		e := t.entries.At(2*row + side)
		return yield(e.Key, e.Value)
	}
	for slice := range uint64(loops.Slices) {
		if scanHome != nil && !scanHome(slice) || !t.grid().Scan(l, slice, occupied, memory, visit) {
			return false
		}
	}
	for i := 1; i < t.queue.used; i++ {
		if n := t.queue.nodes.At(i); n.live && queuePart.Pass(l, i) && !yield(n.Key, n.Value) {
			return false
		}
	}
	for p := range l.Owed {
		e, ok := t.at(p)
		if loops.PartOf(p) < cellsPart {
			e, ok = atHome(p)
		}
		if ok && !yield(e.Key, e.Value) {
			return false
		}
	}
	return true
}

// at returns the entry at a position of t, if there is one.
func (t *Table[K, V]) at(p loops.Position) (e Entry[K, V], ok bool) {
	switch loops.PartOf(p) {
	case queuePart:
		n := t.queue.node(link(p.Index))
		return n.Entry, n.live
	case cellsPart:
		if row, side, ok := t.grid().Locate(p); ok && *t.tags.At(2*row + side) != tags.Empty {
			return *t.entries.At(2*row + side), true
		}
	}
	return e, false
}
