package measure

import (
	"io"
	"testing"

	"github.com/aviary/aviary/bench/driver"
)

// A scripted table allocates 1 MiB for each of two neighbouring keys.
type scripted struct {
	driver.Driver[int, int]
	len  int
	kept []byte
}

func (s *scripted) Fill(keys []int) {
	for range keys {
		if s.len++; s.len == 700 || s.len == 701 {
			s.kept = make([]byte, 1<<20)
		}
	}
}

func TestLargestAllocationIsOfOneInsert(t *testing.T) {
	contenders := []Contender[int, int]{{"scripted", func(int) driver.Driver[int, int] { return new(scripted) }}}
	r := &Run{Wanted: func(string) bool { return true }, Progress: io.Discard}
	var table Table
	LargestAllocation(r, &table, KeysOf("int", func(x uint64) int { return int(x) }), contenders, 2500)
	if got := table.Row(allocationRow + "int").Figures["scripted"][0]; got < 1024 || got > 1500 {
		t.Errorf("the largest allocation is %v KiB, want from 1024 to 1500", got)
	}
}
