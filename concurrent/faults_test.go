package concurrent

import (
	"testing"

	"github.com/aviary/aviary/internal/testkit/faults"
)

var protocolFaults = []faults.Fault{
	{Name: "no new version in the middle of a move", File: "evict.go", Old: "s.bump(stripe, tick)", New: "", Tests: "ReaderAndAMove"},
	{
		Name: "no new version before a wipe", File: "segment.go", Tests: "ReaderAndAWriter",
		Old: "s.bump(uint(tag)/stripeTags, tick)\n\ts.store(s.slot(i), unsafe.Pointer(&vacantSlot))",
		New: "s.store(s.slot(i), unsafe.Pointer(&vacantSlot)); s.bump(uint(tag)/stripeTags, tick)",
	},
	{Name: "no warning of an overwrite", File: "segment.go", Old: "s.wideValue", New: "false", Tests: "ReaderAndAWriter"},
	{Name: "a key is compared before it is validated", File: "lookup.go", Old: "version.Load() == v && is(e.key)", New: "is(e.key) && version.Load() == v", Tests: "ReaderAndAWriter"},
	{Name: "a segment is not retired", File: "grow.go", Old: "old.retired = true", New: "", Tests: "TwoWriters"},
	{Name: "growth ignores Clear", File: "grow.go", Old: "t.segmentOf(hash) != old", New: "false", Tests: "TwoWriters"},
	{Name: "pointers are stored as integers", File: "slot.go", Old: "pointers&1 == 0", New: "true", Tests: "Collector"},
	{Name: "a loop trusts a hidden slot", File: "class.go", Old: "> engine.Reserved\n", New: ">= engine.Reserved\n", Tests: "DeletionHasBegun"},
	{Name: "a loop ignores a move in progress", File: "loop.go", Old: "i > 0 && seen[i-1].hash == k.hash", New: "false", Tests: "LoopAndAWriter"},
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	files := []string{"schedules_test.go", "scheduler_test.go", "race_test.go", "collector_test.go", "check_test.go"}
	faults.Plant(t, protocolFaults, files, "-gcflags=-N -l", "-tags=schedules")
}
