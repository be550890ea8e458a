//go:build !purego && !race

package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/loops"
)

// These bring constants into go_asm.h.
const (
	//lint:ignore U1000 only the assembly uses it
	signedSpread = spread - 1<<32
	//lint:ignore U1000 only the assembly uses it
	runningLoops = unsafe.Offsetof(Table{}.loops) + loops.RunningOffset
)

// The race detector cannot see into these, so it gets the plain ones.

//go:noescape
func probe(t *Table, hash uint64) (slot unsafe.Pointer)

//go:noescape
func seize(t *Table, hash uint64) (slot, spare unsafe.Pointer)
