package loops

import (
	"math/bits"
	"math/rand/v2"
	"unsafe"
)

// A Space is a table's positions, in order of area and then of index.
type Space interface {
	// Positions returns how many there are. It may count some that do not exist.
	Positions() uint64

	// Position returns the one with a number below that.
	Position(number uint64) Position

	// At returns the entry at a position, or nil if that is vacant or does not exist.
	At(p Position) unsafe.Pointer

	// Next returns the first entry from p on and its position, or nil.
	Next(p Position) (Position, unsafe.Pointer)
}

func (p Position) less(q Position) bool {
	return p.Area < q.Area || p.Area == q.Area && p.Index < q.Index
}

// cycle is the order of a sample, which goes from its first position to the end of the space,
// and then round again to the first.
type cycle struct{}

func (c *Cursor) first() Position { return Position{c.Start, c.Extent} }

func (cycle) Passed(c *Cursor, p Position) bool {
	before := p.less(Position{c.Next, c.Within})
	if c.wrapped {
		return before || !p.less(c.first())
	}
	return before && !p.less(c.first())
}

// BeginSample starts a loop that is for [Loop.Sample].
func (s *Set) BeginSample() *Loop { return s.Begin(cycle{}) }

// Sample yields up to n of the entries in a space, which has so many. It reports false if yield did.
//
// It takes those that follow one chosen evenly, so each entry is as likely to be among them as
// any other, wherever the vacancies are.
func (l *Loop) Sample(space Space, n, entries int, yield func(entry unsafe.Pointer) bool) bool {
	if n = min(n, entries); n <= 0 {
		return true
	}
	first := pick(space, entries)
	l.Start, l.Extent = first.Area, first.Index
	for p := first; n > 0 && l.Scanning(); {
		var entry unsafe.Pointer
		if p, entry = space.Next(p); l.wrapped && (entry == nil || !p.less(first)) {
			break
		} else if entry == nil {
			p, l.wrapped = Position{}, true
			continue
		}
		skip := l.Skips(p)
		p.Index++
		if l.Next, l.Within = p.Area, p.Index; !skip {
			if n--; !yield(entry) {
				return false
			}
		}
	}
	for l.scanned = true; n > 0 && !l.marks.empty(); {
		if entry := space.At(l.marks.pop()); entry != nil {
			if n--; !yield(entry) {
				return false
			}
		}
	}
	return true
}

// pick returns the position of one of so many entries, chosen evenly. In a space that is nearly
// empty it gives up guessing, and counts.
func pick(space Space, entries int) Position {
	positions := space.Positions()
	for range 32 + positions/256 {
		number, _ := bits.Mul64(rand.Uint64(), positions)
		if p := space.Position(number); space.At(p) != nil {
			return p
		}
	}
	p, _ := space.Next(Position{})
	for range rand.IntN(entries) {
		p, _ = space.Next(Position{p.Area, p.Index + 1})
	}
	return p
}

// Positions is [Space.Positions] for g.
func (g Grid) Positions() uint64 { return uint64(g.Layout.Size()) << g.Width }

// Position is [Space.Position] for g.
func (g Grid) Position(number uint64) Position {
	return g.At(int(number>>g.Width), int(number%(1<<g.Width)))
}

// Next is [Space.Next] for g. The function first returns the first entry in a range of slots and its
// number, or nil. Slots are numbered as for [Grid.Position].
func (g Grid) Next(p Position, first func(from, end uint64) (uint64, unsafe.Pointer)) (Position, unsafe.Pointer) {
	for level := g.level() - 1; level <= g.level(); level++ {
		lo, hi := g.buckets(level)
		q := g.at(level, lo, 0)
		if q.less(p) {
			if q.Area != p.Area {
				continue
			}
			q = p
		}
		if i, entry := first(q.Index, uint64(hi)<<g.Width); entry != nil {
			return Position{q.Area, i}, entry
		}
	}
	return p, nil
}
