package main

import (
	"fmt"
	"log"

	"github.com/aviary/aviary/bench/chart"
	"github.com/aviary/aviary/bench/pauses"
	"github.com/aviary/aviary/internal/testkit/replay"
)

func init() { experiments["latency"] = latency }

// latency plots the tail of single inserts while a table grows from empty in a
// new process. Like sizes it takes times, so it needs an idle machine.
func latency() {
	const n = 3_300_000

	// The point at x is the time that one insert in x exceeds.
	oneIn := []int{2, 10, 30, 100, 300, 1000, 3000, 1e4, 3e4, 1e5, 3e5, n + 1}
	ticks := map[float64]string{2: "median", 10: "p90", 100: "p99", 1000: "p99.9", 1e4: "p99.99", 1e5: "p99.999", n + 1: "slowest"}
	lines := [][]string{{""}}
	for _, x := range oneIn {
		if tick := ticks[float64(x)]; tick != "" {
			lines[0] = append(lines[0], tick)
		}
	}
	c := &chart.Chart{
		Title: "Time per insert, growing to 3.3 M in a new process (lower is better)",
		X:     chart.Axis{Label: "percentile", Log: true, Ticks: ticks},
		Y:     chart.Axis{Label: "time", Log: true, Ticks: map[float64]string{1e2: "100 ns", 1e3: "1 µs", 1e4: "10 µs", 1e5: "100 µs", 1e6: "1 ms", 1e7: "10 ms"}},
	}
	add := func(name string, times replay.Sorted, dashed bool) {
		line := []string{name}
		for _, x := range oneIn {
			took := float64(max(times.OneIn(x), 1))
			c.Add(name, float64(x), took).Dashed = dashed
			if ticks[float64(x)] != "" {
				line = append(line, fmt.Sprintf("%.2f", took/1000))
			}
		}
		lines = append(lines, line)
	}
	for _, contender := range pauses.Contenders {
		name := contender.Name
		times, err := pauses.Fill{Keys: n}.Time(name)
		if err != nil {
			log.Fatal(err)
		}
		// The built-in map cannot be seeded, so its best times would leave out its
		// pauses. A single process shows them, but with the machine's noise; one
		// seeded table is drawn that way too, to compare like with like.
		if name != "built-in" {
			add(name+", best of 3", times.Best, false)
		}
		if name == "built-in" || name == "deamortized" {
			add(name+", single process", times.Single, true)
		}
	}
	report("µs per insert while growing to 3.3 M in a new process", lines)
	draw("insert-latency", c)
}
