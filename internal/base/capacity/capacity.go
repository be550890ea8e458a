// Package capacity decides which requested capacities are too large, so that
// every constructor refuses the same ones, and before it allocates.
package capacity

import (
	"math/bits"

	"github.com/aviary/aviary/internal/base/param"
)

const (
	// maxEntries leaves room to index a few cells per entry with 32 bits.
	maxEntries = 1 << 30

	// maxBytes is 1 TiB, or 1 GiB where addresses have 32 bits.
	maxBytes = 1 << (30 + 10*(bits.UintSize/64))
)

// Max returns the greatest capacity of a table that spends about entryBytes on
// each entry.
func Max(entryBytes uintptr) int {
	return int(min(maxEntries, maxBytes/max(entryBytes, 1)))
}

// Check returns the error that package pkg's NewWith gives if n is out of range.
func Check(pkg string, n int, entryBytes uintptr) error {
	return param.Check(pkg+": Config.Capacity", n, Max(entryBytes))
}

// Hint returns n, or 0 if n is out of range, as make treats a map's size.
func Hint(n int, entryBytes uintptr) int {
	if n < 0 || n > Max(entryBytes) {
		return 0
	}
	return n
}
