package nest

import (
	"github.com/aviary/aviary/internal/paged"
	"github.com/aviary/aviary/internal/tags"
)

// rowsPerGrow is the number of rows that one call of Grow splits. A doubling
// then ends well before the next is due, and the tables empty faster than
// insertions fill them.
const rowsPerGrow = 4

// GrowMoves bounds the entries that one call of Grow moves.
const GrowMoves = 2 * rowsPerGrow

// NeedsGrowth reports whether Grow must be called before an entry is added.
func (t *Table[K, V]) NeedsGrowth() bool { return t.len >= t.room || t.rows.Growing() }

// Reserve starts a doubling if there is room for fewer than n entries.
func (t *Table[K, V]) Reserve(n int) {
	if t.room < n && t.rows.Start() {
		t.room *= 2
	}
}

// Grow starts a doubling if the tables are full, and continues one that has
// started. It returns the number of entries moved.
func (t *Table[K, V]) Grow(budget *paged.Budget) (moves int) {
	t.Reserve(t.len + 1)
	for range rowsPerGrow {
		row, ok := t.rows.Next()
		lo, hi, cells := 4*row, 4*row+4, t.Cells()
		if !ok || !t.tags.Reach(lo, hi, cells, budget) || !t.entries.Reach(lo, hi, cells, budget) {
			break
		}
		moves += t.split(row)
		t.rows.Advance()
	}
	return moves
}

// split moves the entries of a row to their cells in the doubled tables.
func (t *Table[K, V]) split(row int) (moves int) {
	// Hash both keys before moving either: Hasher may panic.
	to := [2]int{2 * row, 2*row + 1}
	for side, c := range to {
		if *t.tags.At(c) != tags.Empty {
			to[side] = 2*t.rows.Target(half(t.Hasher.Hash(t.entries.At(c).Key), side)) + side
		}
	}
	for side, c := range to {
		if from := 2*row + side; c != from {
			*t.tags.At(c), *t.entries.At(c) = *t.tags.At(from), *t.entries.At(from)
			t.vacate(from)
			moves++
		}
	}
	return moves
}
