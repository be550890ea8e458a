package measure

import (
	"io"
	"testing"
	"time"

	"github.com/aviary/aviary/internal/bench/driver"
)

// A scripted table reports set times, and allocates 1 MiB for each of two
// neighbouring keys.
type scripted struct {
	driver.Driver[int, int]
	replay, len int
	kept        []byte
}

func (s *scripted) Len() int { return s.len }

func (s *scripted) Fill(keys []int) {
	for range keys {
		if s.len++; s.len == 700 || s.len == 701 {
			s.kept = make([]byte, 1<<20)
		}
	}
}

func (s *scripted) TimeFill(keys []int, took []time.Duration) {
	s.len = len(keys)
	for i := range took {
		took[i] = 10
	}
	took[s.replay] = 9000 // noise, which strikes another insert each time
	took[100], took[101] = 500, 300
}

func TestPausesSeparateSlowInsertsFromNoise(t *testing.T) {
	made := 0
	contenders := []Contender[int, int]{{"scripted", func(int) driver.Driver[int, int] {
		made++
		return &scripted{replay: made}
	}}}
	r := &Run{Wanted: func(string) bool { return true }, Progress: io.Discard}
	var table Table
	keys := KeysOf("int", func(x uint64) int { return int(x) })
	Pauses(r, &table, keys, contenders, 2500, Tail, Worst, WorstOverMedian, Allocation)
	for p, want := range map[Pause][2]float64{Tail: {300, 300}, Worst: {500, 500}, WorstOverMedian: {50, 50}, Allocation: {1024, 1500}} {
		if got := table.Row(p.Row("int")).Figures["scripted"][0]; got < want[0] || got > want[1] {
			t.Errorf("%s is %v, want from %v to %v", p, got, want[0], want[1])
		}
	}
}
