package main

import (
	"fmt"
	"os"

	"github.com/aviary/aviary/bench/chart"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/peers"
)

func init() { experiments["sizes"] = sizes }

// sizes plots what the benchmark's table averages over. Unlike the papers'
// experiments it takes times, so it needs an idle machine.
func sizes() {
	r := &measure.Run{
		Sizes: measure.LogSizes(1000, 10_000_000, 12), Rounds: 5,
		Wanted: func(string) bool { return true }, Progress: os.Stderr,
	}
	t := &measure.Table{Title: "sizes"}
	measure.Compare(r, t, measure.Uint64s, peers.Uint64s(), measure.Hit, measure.Miss, measure.BytesGrown)

	plot := func(name string, w measure.Workload, y chart.Axis) {
		row := t.Row(w.Row(measure.Uint64s.Name))
		c := &chart.Chart{Title: fmt.Sprintf("%s, uint64 to uint64: lower is better", w), X: chart.Axis{Label: "entries", Log: true}, Y: y}
		for _, contender := range t.Columns {
			for i, n := range row.Sizes {
				c.Add(contender, float64(n), row.Figures[contender][i])
			}
		}
		draw(name, c)
	}
	plot("lookup-hit", measure.Hit, chart.Axis{Label: "ns per lookup", Log: true})
	plot("lookup-miss", measure.Miss, chart.Axis{Label: "ns per lookup", Log: true})
	plot("bytes", measure.BytesGrown, chart.Axis{Label: "bytes per entry"})
}
