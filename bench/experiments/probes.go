package main

import (
	"fmt"
	"log"
	"math"

	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/bench/chart"
	"github.com/aviary/aviary/hashfn"
)

func init() { experiments["probes"] = probes }

// probes measures openaddr's searches against its load, under each of Naor and
// Teague's priority rules. They prove 1/(1−α) for youth rules, and report about
// log 1/(1−α) for most rules.
func probes() {
	const n, seeds = 100_000, 5
	rules := []string{openaddr.YouthRules: "youth", openaddr.AgeRules: "age", openaddr.Global: "global", openaddr.Random: "random"}
	loads := []float64{0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.925, 0.95}

	x := chart.Axis{Label: "load α", Tight: true}
	means := &chart.Chart{Title: "openaddr: probes in a miss (a hit takes as many)", X: x, Y: chart.Axis{Label: "mean probes"}}
	tails := &chart.Chart{Title: "openaddr: the longest hit among 100,000 keys", X: x, Y: chart.Axis{Label: "probes", Log: true}}
	lines := [][]string{append([]string{"load", "1/(1−α)", "ln(1/(1−α))/α"}, rules...)}
	for _, load := range loads {
		line := []string{fmt.Sprint(load), fmt.Sprintf("%.1f", 1/(1-load)), fmt.Sprintf("%.2f", -math.Log(1-load)/load)}
		for rule, name := range rules {
			var hit, miss, longest float64
			for seed := range uint64(seeds) {
				m, err := openaddr.NewWith[int, struct{}](openaddr.Config[int]{
					Capacity: n, Seed: hashfn.SeedOf(seed), Load: load, Rule: openaddr.Rule(rule),
				})
				if err != nil {
					log.Fatal(err)
				}
				for key := range n {
					m.Insert(key, struct{}{})
				}
				most := 0
				for key := range n {
					most = max(most, m.Probes(key))
					miss += float64(m.Probes(n+key)) / (n * seeds)
				}
				hit += m.Stats().MeanProbes / seeds
				longest += float64(most) / seeds
			}
			means.Add(name, load, miss)
			tails.Add(name, load, longest)
			line = append(line, fmt.Sprintf("%.2f / %.2f / %.0f", hit, miss, longest))
		}
		lines = append(lines, line)
	}
	for _, load := range loads {
		bound := means.Add("bound, 1/(1−α)", load, 1/(1-load))
		bound.Dashed, bound.Smooth = true, true
	}
	report("openaddr: probes in a hit / a miss / the longest hit; 100,000 keys, mean of 5 seeds", lines)
	draw("probes-mean", means)
	draw("probes-longest", tails)
}
