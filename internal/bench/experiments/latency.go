package main

import (
	"fmt"

	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/internal/bench/chart"
	"github.com/aviary/aviary/internal/bench/driver"
	"github.com/aviary/aviary/internal/bench/measure"
	"github.com/aviary/aviary/internal/bench/peers"
)

func init() { experiments["latency"] = latency }

// latency plots the tail of single inserts while a table grows from empty. Like
// sizes it takes times, so it needs an idle machine.
func latency() {
	const n = 2_000_000
	type contender = measure.Contender[uint64, uint64]
	contenders := append(peers.Integer[uint64](),
		contender{Name: "deamortized", New: func(n int) driver.Driver[uint64, uint64] {
			return driver.Deamortized(deamortized.New[uint64, uint64](n))
		}},
		contender{Name: "backyard", New: func(n int) driver.Driver[uint64, uint64] {
			return driver.Backyard(backyard.New[uint64, uint64](n))
		}})

	// The point at x is the time that one insert in x exceeds.
	oneIn := []float64{2, 10, 30, 100, 300, 1000, 3000, 1e4, 3e4, 1e5, n}
	ticks := map[float64]string{2: "median", 10: "p90", 100: "p99", 1000: "p99.9", 1e4: "p99.99", 1e5: "p99.999", n: "slowest"}
	var quantiles []float64
	lines := [][]string{{""}}
	for _, x := range oneIn {
		quantiles = append(quantiles, 1-0.999999/x)
		if ticks[x] != "" {
			lines[0] = append(lines[0], ticks[x])
		}
	}
	c := &chart.Chart{
		Title: "One insert, while growing to 2 million entries: uint64 to uint64",
		X:     chart.Axis{Label: "percentile", Log: true, Ticks: ticks},
		Y:     chart.Axis{Label: "time", Log: true, Ticks: map[float64]string{1e2: "100 ns", 1e3: "1 µs", 1e4: "10 µs", 1e5: "100 µs", 1e6: "1 ms", 1e7: "10 ms"}},
	}
	for i, times := range measure.Replay(contenders, measure.Uint64s.Range(0, n), 0, quantiles...) {
		line := []string{contenders[i].Name}
		for j, x := range oneIn {
			c.Add(contenders[i].Name, x, max(times.Quantiles[j], 1))
			if ticks[x] != "" {
				line = append(line, fmt.Sprintf("%.2f", times.Quantiles[j]/1000))
			}
		}
		lines = append(lines, line)
	}
	report("µs for one insert while growing to 2 M; median of five runs", lines)
	draw("insert-latency", c)
}
