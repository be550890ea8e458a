package frozen

import (
	"testing"

	"github.com/aviary/aviary/internal/testkit/faults"
)

var readerFaults = []faults.Fault{
	{Name: "a miss trusts its second bucket", File: "probe.go", Old: " && t.sound(pair[1][:], second)", New: "", Tests: "EveryChangedByte"},
	{Name: "a hit trusts its record", File: "probe.go", Old: "!t.sound(record, offset)", New: "false", Tests: "EveryChangedByte"},
	{Name: "a check ignores the place", File: "format.go", Old: "h.digest+offset", New: "h.digest", Tests: "GoodOnlyInItsPlace"},
	{Name: "a check ignores the file", File: "format.go", Old: "h.digest+offset", New: "offset", Tests: "GoodOnlyInItsPlace"},
	{Name: "a fault is fatal", File: "probe.go", Old: "debug.SetPanicOnFault(true)", New: "false", Tests: "CutShortOrChanged"},
	{Name: "a nested table keeps its order", File: "../internal/format/wire/single.go", Old: "Canonical: true", New: "", Tests: "LeavesNoTrace"},
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	faults.Plant(t, readerFaults, []string{"damage_test.go", "write_test.go", "map_test.go", "helpers_test.go"})
}
