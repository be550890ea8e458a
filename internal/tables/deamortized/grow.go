package deamortized

import (
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/base/tags"
)

// rowsPerGrow is the number of rows that one call of Grow splits. A doubling
// then ends well before the next is due, and the tables empty faster than
// insertions fill them.
const rowsPerGrow = 4

// NeedsGrowth reports whether Grow must be called before an entry is added.
func (t *Table) NeedsGrowth() bool { return t.len >= t.room || t.rows.Growing() }

// Reserve starts a doubling if there is room for fewer than n entries.
func (t *Table) Reserve(n int) {
	if t.room < n && t.rows.Start() {
		t.room *= 2
		t.queue.reserve(min(t.room, t.maxQueue))
	}
}

// Grow starts a doubling if the tables are full, and continues one that has
// started. It returns the number of entries moved.
func (t *Table) Grow(budget *paged.Budget) (moves int) {
	t.Reserve(t.len + 1)
	t.rows.Step(rowsPerGrow, func(lo, hi, rows int) bool {
		return t.tags.Reach(2*lo, 2*hi, 2*rows, budget) && t.entries.Reach(2*lo, 2*hi, 2*rows, budget)
	}, func(row int) { moves += t.split(row) })
	return moves
}

// split moves the entries of a row to their cells in the doubled tables.
func (t *Table) split(row int) (moves int) {
	// Hash both keys before moving either: the hash may panic.
	to := [2]int{2 * row, 2*row + 1}
	for side, c := range to {
		if *t.tags.At(c) != tags.Empty {
			to[side] = 2*t.rows.Target(half(t.HashOf(t.entries.At(c)), side)) + side
		}
	}
	for side, c := range to {
		if t.Loops.Running() && *t.tags.At(2*row + side) != tags.Empty {
			t.Loops.Moved(t.cellAt(2*row+side), t.grid().Child(c/2, side))
		}
		if from := 2*row + side; c != from {
			*t.tags.At(c), *t.tags.At(from) = *t.tags.At(from), tags.Empty
			t.Type.Swap(t.entries.At(c), t.entries.At(from))
			moves++
		}
	}
	return moves
}
