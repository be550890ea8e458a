package main

import (
	"fmt"
	"log"
	"slices"

	"github.com/aviary/aviary/bench/chart"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/twoway"
)

func init() { experiments["chains"] = longestChains }

// A chaining puts load·n keys in n chains, and returns the length of the longest.
type chaining func(n, load int, seed hashfn.Seed) int

// longestChains shows Theorem 1 of the two-way chaining paper: its longest chain
// does not grow with n. The last row shows its Remark 3: the greedy rule does
// better at higher loads.
func longestChains() {
	contenders := []struct {
		name string
		fill chaining
	}{
		{"one choice", withoutMoves(false)},
		{"greedy two choices", withoutMoves(true)},
		{"twoway, defaults", withReassignment(0, 0)},
		{"twoway, β = 0.45, κ = 8", withReassignment(0.45, 8)},
	}
	c := &chart.Chart{
		Title: "The longest chain at load 1",
		X:     chart.Axis{Label: "chains", Log: true},
		Y:     chart.Axis{Label: "keys in the longest chain, mean over tables"},
	}
	lines := [][]string{{"chains", "load", "tables"}}
	for _, contender := range contenders {
		lines[0] = append(lines[0], contender.name)
	}
	row := func(n, load int) {
		tables := min(max(1<<20/(n*load), 2), 200)
		line := []string{fmt.Sprint(n), fmt.Sprint(load), fmt.Sprint(tables)}
		for _, contender := range contenders {
			sum := 0
			for seed := range uint64(tables) {
				sum += contender.fill(n, load, hashfn.SeedOf(seed))
			}
			mean := float64(sum) / float64(tables)
			line = append(line, fmt.Sprintf("%.1f", mean))
			if load == 1 {
				c.Add(contender.name, float64(n), mean)
			}
		}
		lines = append(lines, line)
	}
	for n := 1 << 8; n <= 1<<22; n *= 4 {
		row(n, 1)
	}
	row(1<<16, 4)
	report("The longest chain, mean over tables", lines)
	draw("longest-chain", c)
}

// withoutMoves puts each key in its first chain for good, or if greedy in the
// shorter of two. Only the lengths matter, so it keeps nothing else.
func withoutMoves(greedy bool) chaining {
	return func(n, load int, seed hashfn.Seed) int {
		hash, lengths := hashfn.Default[int](seed), make([]uint8, n)
		for key := range n * load {
			h := hash(key)
			u, v := hashing.Reduce(uint32(h), uint32(n)), hashing.Reduce(uint32(h>>32), uint32(n))
			if greedy && lengths[v] < lengths[u] {
				u = v
			}
			lengths[u]++
		}
		return int(slices.Max(lengths))
	}
}

func withReassignment(stageFraction float64, steps int) chaining {
	return func(n, load int, seed hashfn.Seed) int {
		m, err := twoway.NewWith[int, struct{}](twoway.Config[int]{
			Capacity: n * load, Load: float64(load), Seed: seed, StageFraction: stageFraction, StepsPerInsert: steps,
		})
		if err != nil {
			log.Fatal(err)
		}
		for key := range n * load {
			m.Insert(key, struct{}{})
		}
		return m.Stats().LongestChain
	}
}
