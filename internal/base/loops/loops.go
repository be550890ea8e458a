// Package loops lets a loop over a table survive changes that move entries.
//
// A table gives each place that can hold an entry a position, and a loop scans
// the positions in an order of the table's choosing. So an entry has been
// visited if the loop has passed its position, unless a move has carried it
// across the cursor. The table reports its moves, and each loop marks the
// positions of just those entries:
//
//	            not marked         marked
//	passed      visited            owed: yielded after the scan
//	ahead       to be visited      visited: skipped by the scan
//
// A loop holds no keys, and a few bytes for each mark or about a bit for each position,
// whichever is less. Overwrites, deletions and insertions need no report: a mark that is
// left on a vacant position can affect only a new entry, which may or may not be yielded.
// Storage that is added during a loop counts as passed, so the scan is finite.
//
// A table's All has this form:
//
//	l := t.loops.Begin(t)
//	defer t.loops.End(l)
//	for each occupied position p, reading the table afresh after each yield {
//		move l.Cursor past p
//		if !l.Skips(p) && !yield(entry at p) {
//			return // and touch nothing: the caller may have let a writer in
//		}
//	}
//	for p := range l.Owed {
//		if p is occupied && !yield(entry at p) {
//			return
//		}
//	}
package loops

import "github.com/aviary/aviary/internal/base/spare"

// A Position names a place for an entry. What the numbers mean is the table's
// business, but marks are cheapest if the indexes in an area are dense.
type Position struct{ Area, Index uint64 }

// Retired returns the name that p has while its storage is being replaced, so that the
// new storage can use the old names. Its area must be below 2^62.
func (p Position) Retired() Position { return Position{p.Area | 1<<62, p.Index} }

// Hand is the position of an entry that is on its way from one place to another. One that
// leaves it without having been put there is new, and needs no mark wherever it goes.
var Hand = HandAt(0)

const handArea = 1 << 63

// HandAt returns one of four positions like Hand, of which that is the first.
func HandAt(i int) Position { return Position{handArea, uint64(i)} }

// A status is what a loop has to do about an entry.
type status uint8

const (
	fresh status = iota // it is new, so the loop may or may not yield it
	unvisited
	visited
)

// A Cursor is a loop's place in a table. Its meaning is the table's business.
type Cursor struct {
	Start  uint64 // what chose the loop's order
	Extent uint64 // what storage there was when the loop began
	Listed int    // the length that a part which is a plain list had then, if that can grow

	wrapped bool // a sample has come round to the first position of the space

	// The rank, in that order, of the first position not yet passed.
	Next, Within uint64
}

// Beyond reports whether the position with a rank has been passed.
func (c *Cursor) Beyond(next, within uint64) bool {
	return next < c.Next || next == c.Next && within < c.Within
}

// An Order is a table's account of how it is scanned.
type Order interface {
	// Passed reports whether a scan that is at c will never come to p.
	Passed(c *Cursor, p Position) bool
}

// A Loop is one call of All.
type Loop struct {
	Cursor
	disturbed bool // there may be marks, or the scan is over
	scanned   bool // every position has been passed
	cleared   bool
	hands     [4]status // of the entries there
	moves     uint64    // that have been reported
	order     Order
	marks     marks
	rest      []uint64 // see Detach
	next      *Loop
	spare     *spare.Item[Loop] // where the Loop is from
}

// Skips reports whether the scan must leave out the entry at p, which it is
// passing.
func (l *Loop) Skips(p Position) bool { return l.disturbed && l.skips(p) }

//go:noinline
func (l *Loop) skips(p Position) bool { return l.scanned || l.marks.remove(p) }

// Scanning reports whether there is any point in going on with the scan.
func (l *Loop) Scanning() bool { return !l.scanned }

// Owed ends the scan, and yields the positions of the entries that moved behind
// it unvisited. Some of the positions may be vacant, or gone.
func (l *Loop) Owed(yield func(Position) bool) {
	for l.scanned = true; !l.marks.empty(); {
		if !yield(l.marks.pop()) {
			return
		}
	}
}

// Cleared reports whether the table has been cleared, which ends the loop.
func (l *Loop) Cleared() bool { return l.cleared }

// stop ends the scan, with nothing owed.
func (l *Loop) stop() {
	l.marks.many.wipe()
	l.marks, l.hands, l.scanned, l.disturbed = marks{}, [4]status{}, true, true
	l.moves++
}

func (l *Loop) passed(p Position) bool { return l.scanned || l.order.Passed(&l.Cursor, p) }

// take returns the status of the entry at p, and forgets it.
func (l *Loop) take(p Position) (s status) {
	switch {
	case p.Area == handArea:
		s, l.hands[p.Index] = l.hands[p.Index], fresh
		return s
	case l.passed(p) != l.marks.remove(p):
		return visited
	}
	return unvisited
}

// put records the status of the entry that is now at p.
func (l *Loop) put(p Position, s status) {
	switch l.moves++; {
	case p.Area == handArea:
		l.hands[p.Index] = s
	case s == fresh || l.passed(p) == (s == visited):
		l.marks.remove(p)
	default:
		l.marks.add(p)
		l.disturbed = true
	}
}
