package main

import (
	"fmt"
	"log"

	"github.com/aviary/aviary/bench/chart"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/hicuckoo"
)

func init() { experiments["stash"] = stash }

// stash measures how often a full hicuckoo.Map uses its stash, which Naor, Segev
// and Wieder's lemma 1.3 puts at O(1/n). The layout depends on the contents alone,
// so each state that replacing the oldest key passes through is a fair sample.
func stash() {
	const replacements = 4_000_000
	slacks := []float64{0.125, 0.25, 0.5}
	c := &chart.Chart{
		Title: "hicuckoo: how often a full table uses its stash",
		X:     chart.Axis{Label: "entries", Log: true},
		Y:     chart.Axis{Label: "% of states", Log: true},
	}
	lines := [][]string{{"entries"}}
	for _, slack := range slacks {
		lines[0] = append(lines[0], fmt.Sprint("Slack ", slack))
	}
	for _, n := range []int{32, 96, 320, 1000, 3200, 10_000, 32_000} {
		line := []string{fmt.Sprint(n)}
		for i, slack := range slacks {
			m, err := hicuckoo.NewWith[int, struct{}](hicuckoo.Config[int]{Capacity: n, Seed: hashfn.SeedOf(uint64(n)), Slack: slack})
			if err != nil {
				log.Fatal(err)
			}
			for key := range n {
				m.Insert(key, struct{}{})
			}
			used, longest := 0, 0
			for key := range replacements {
				m.Delete(key)
				m.Insert(n+key, struct{}{})
				stashed := m.Stats().Stashed
				used, longest = used+min(stashed, 1), max(longest, stashed)
			}
			percent := 100 * float64(used) / replacements
			if used > 0 {
				c.Add(lines[0][1+i], float64(n), percent)
			}
			line = append(line, fmt.Sprintf("%.2g%% / %d", percent, longest))
		}
		lines = append(lines, line)
	}
	report("hicuckoo at capacity: states that use the stash / its greatest length, in 4 million replacements", lines)
	draw("stash", c)
}
