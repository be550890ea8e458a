package cuckoo

import (
	"testing"

	"github.com/aviary/aviary/internal/testkit/faults"
)

const inEngine = "../internal/tables/engine/"

var engineFaults = []faults.Fault{
	{
		Name: "growth moves entries without a write barrier", File: inEngine + "type.go", Tests: "CollectorSeesEveryPointer",
		Old: "*(*S)(unsafe.Add(to, uintptr(m.to)*unsafe.Sizeof(*s))) = *s\n\t\t\t*(*[1]S)(unsafe.Pointer(s)) = [1]S{}",
		New: "bytes := unsafe.Slice((*byte)(unsafe.Pointer(s)), t.size); copy(unsafe.Slice((*byte)(t.at(to, uint(m.to))), t.size), bytes); clear(bytes)",
	},
	{
		Name: "a single move has no write barrier", File: inEngine + "type.go", Tests: "CollectorSeesEveryPointer",
		Old: "*(*S)(to) = *(*S)(from)\n\t\t*(*[1]S)(from) = [1]S{}",
		New: "bytes := unsafe.Slice((*byte)(from), t.size); copy(unsafe.Slice((*byte)(to), t.size), bytes); clear(bytes)",
	},
	{
		Name: "a move leaves a copy behind", File: inEngine + "type.go", Tests: "ShedEntriesDoNotLinger",
		Old: "*(*[1]S)(unsafe.Pointer(s)) = [1]S{}", New: "",
	},
	{
		Name: "a block sheds before it is hashed", File: inEngine + "grow.go", Tests: "PanicWhileShedding",
		Old: "hashes := t.hashBlock(b, s.hashes[:b.size]) // before any change, since it may panic\n\tto, start := t.givePiece(b.number)",
		New: "to, start := t.givePiece(b.number); hashes := t.hashBlock(b, s.hashes[:b.size])",
	},
	{
		Name: "loops are not told of growth", File: inEngine + "move.go", Tests: "LoopSurvivesShedding",
		Old: "if m.t.loops.Running() {", New: "if false {",
	},
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	faults.Plant(t, engineFaults, []string{"collector_test.go", "map_shed_test.go", "helpers_test.go"})
}
