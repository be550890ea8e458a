package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/bench/chart"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hashfn"
)

// These answer the open questions in sections 8.1 to 8.3 of Gröling's report, as
// far as counting can. The benchmark's tables of options give the times.
func init() {
	experiments["backyard-choices"] = backyardChoices
	experiments["backyard-walks"] = backyardWalks
	experiments["backyard-families"] = backyardFamilies
	experiments["backyard-perfect"] = backyardPerfect
	experiments["backyard-succinct"] = backyardSuccinct
}

// turnOver fills d with the keys from 0 to n-1, calls filled, and then replaces
// a random key with the next integer, turns·n times.
func turnOver(d aviary.Dictionary[uint64, struct{}], n, turns int, filled func()) {
	keys := make([]uint64, n)
	for i := range keys {
		keys[i] = uint64(i)
		d.Insert(keys[i], struct{}{})
	}
	filled()
	r := rand.New(rand.NewPCG(1, 2))
	for i := range turns * n {
		key := &keys[r.IntN(n)]
		d.Delete(*key)
		*key = uint64(n + i)
		d.Insert(*key, struct{}{})
	}
}

func newDeamortized(c deamortized.Config[uint64]) *deamortized.Map[uint64, struct{}] {
	m, err := deamortized.NewWith[uint64, struct{}](c)
	if err != nil {
		panic(err)
	}
	return m
}

// backyardChoices asks how large a bin should be, and whether a key should have two.
func backyardChoices() {
	const n = 200_000
	c := &chart.Chart{
		Title: "Entries in the backyard after churn, with 1.04 slots in the bins for each",
		X:     chart.Axis{Label: "slots in a bin", Log: true, Ticks: map[float64]string{}},
		Y:     chart.Axis{Label: "% of entries", Ticks: ticksEvery(5)},
	}
	lines := [][]string{{"choices", "slots", "backyard when filled, %", "after churn, %", "slots per entry", "longest queue"}}
	for i, name := range []string{"one choice", "two choices"} {
		for size := 4; size <= 64; size *= 2 {
			m := newBackyard(backyard.Config[uint64]{Capacity: n, Seed: hashfn.SeedOf(1), BinChoices: i + 1, BinSize: size})
			var filled backyard.Stats
			turnOver(m, n, 5, func() { filled = m.Stats() })
			s := m.Stats()
			c.X.Ticks[float64(size)] = fmt.Sprint(size)
			c.Add(name, float64(size), 100*float64(s.Backyard)/n)
			c.Add(name+", only filled", float64(size), 100*float64(filled.Backyard)/n).Dashed = true
			lines = append(lines, []string{
				fmt.Sprint(i + 1), fmt.Sprint(size),
				fmt.Sprintf("%.2f", 100*float64(filled.Backyard)/n), fmt.Sprintf("%.2f", 100*float64(s.Backyard)/n),
				fmt.Sprintf("%.3f", float64(s.Bins*s.BinSize+s.Cells)/n), fmt.Sprint(s.LongestQueue),
			})
		}
	}
	report("One bin choice or two: 200,000 keys, each replaced five times", lines)
	draw("backyard-choices", c)
}

// backyardWalks asks how many moves an insert needs, and whether a cap on a walk's
// moves can replace the cycle detector.
func backyardWalks() {
	const inserts = 1_000_000
	moves := []int{2, 3, 4, 8}
	lines := [][]string{{"entries", "Slack"}}
	for _, l := range moves {
		lines[0] = append(lines[0], fmt.Sprint("L = ", l))
	}
	for _, n := range []int{1000, 100_000} {
		for _, slack := range []float64{0.05, 0.1, 0.25, 0.5} {
			line := []string{fmt.Sprint(n), fmt.Sprint(slack)}
			for _, l := range moves {
				longest := func(detect bool) int {
					m := newDeamortized(deamortized.Config[uint64]{Capacity: n, Seed: hashfn.SeedOf(1), Slack: slack, MovesPerInsert: l, DetectCycles: detect})
					turnOver(m, n, inserts/n, func() {})
					return m.Stats().LongestQueue
				}
				line = append(line, fmt.Sprintf("%d / %d", longest(false), longest(true)))
			}
			lines = append(lines, line)
		}
	}
	report("deamortized.Map's longest queue in a million replacements: cap / detector", lines)
}

// backyardFamilies asks whether the hash family matters. Both Maps mix a family's
// result, so this is a check that none is left weak, and not a ranking.
func backyardFamilies() {
	const n, seeds = 50_000, 5
	lines := [][]string{{"family", "deamortized: longest queue", "backyard: % outside the bins", "backyard: longest queue", "overflows"}}
	for _, f := range []struct {
		name   string
		family hashfn.Family[uint64]
	}{
		{"default", nil},
		{"Carter-Wegman", hashfn.CarterWegman[uint64]},
		{"5-independent", hashfn.Polynomial[uint64](5)},
		{"simple tabulation", hashfn.SimpleTabulation[uint64]},
		{"tornado", hashfn.Tornado[uint64]},
	} {
		var plainQueue, outside, yardQueue, overflows int
		for seed := range uint64(seeds) {
			d := newDeamortized(deamortized.Config[uint64]{Capacity: n, Seed: hashfn.SeedOf(seed), Hash: f.family})
			b := newBackyard(backyard.Config[uint64]{Capacity: n, Seed: hashfn.SeedOf(seed), Hash: f.family})
			turnOver(d, n, 10, func() {})
			turnOver(b, n, 10, func() {})
			plainQueue, yardQueue = max(plainQueue, d.Stats().LongestQueue), max(yardQueue, b.Stats().LongestQueue)
			outside += b.Stats().Backyard
			overflows += d.Stats().QueueOverflows + b.Stats().QueueOverflows
		}
		lines = append(lines, []string{
			f.name, fmt.Sprint(plainQueue), fmt.Sprintf("%.2f", 100*float64(outside)/(n*seeds)), fmt.Sprint(yardQueue), fmt.Sprint(overflows),
		})
	}
	report("Hash families: 50,000 consecutive keys, each replaced ten times, five seeds", lines)
}

// backyardPerfect asks what perfect bins cost.
func backyardPerfect() {
	const n, turns = 200_000, 5
	lines := [][]string{{"slots", "redraws in a million inserts", "backyard, %: plain / perfect", "bytes per uint64 key: plain / perfect", "most moves"}}
	for _, size := range []int{16, 32, 64} {
		churned := func(perfect bool) backyard.Stats {
			m := newBackyard(backyard.Config[uint64]{Capacity: n, Seed: hashfn.SeedOf(1), BinSize: size, PerfectBins: perfect})
			turnOver(m, n, turns, func() {})
			return m.Stats()
		}
		plain, perfect := churned(false), churned(true)
		lines = append(lines, []string{
			fmt.Sprint(size), fmt.Sprintf("%.0f", 1e6*float64(perfect.Redraws)/(n*(1+turns))),
			fmt.Sprintf("%.2f / %.2f", 100*float64(plain.Backyard)/n, 100*float64(perfect.Backyard)/n),
			fmt.Sprintf("%.2f / %.2f", float64(plain.Bytes)/n, float64(perfect.Bytes)/n),
			fmt.Sprint(perfect.MostMoves),
		})
	}
	report("Perfect bins: 200,000 keys, each replaced five times", lines)
}

// backyardSuccinct asks how near a full Set comes to log2 C(u, n) bits.
func backyardSuccinct() {
	c := &chart.Chart{
		Title: "backyard.Set, full and churned, beside the information bound",
		X:     chart.Axis{Label: "keys", Log: true}, Y: chart.Axis{Label: "bits per key", Ticks: ticksEvery(10)},
	}
	sizes := []int{10_000, 30_000, 100_000, 300_000, 1_000_000}
	lines := [][]string{{"key bits"}}
	for _, n := range sizes {
		lines[0] = append(lines[0], fmt.Sprint(n))
	}
	for _, width := range []int{64, 48, 32} {
		name := fmt.Sprint(width, "-bit keys")
		line := []string{fmt.Sprint(width)}
		for _, n := range sizes {
			s, err := backyard.NewSetWith[uint64](backyard.SetConfig{Capacity: n, Seed: hashfn.SeedOf(1), KeyBits: width})
			if err != nil {
				panic(err)
			}
			bound := 0.0
			for i := range n {
				s.Insert(uint64(i))
				bound += math.Log2((math.Ldexp(1, width)-float64(i))/float64(i+1)) / float64(n)
			}
			for i := range n {
				s.Delete(uint64(i))
				s.Insert(uint64(n + i))
			}
			got := 8 * float64(s.Stats().Bytes) / float64(n)
			c.Add(name, float64(n), got)
			c.Add(fmt.Sprint("bound for ", width), float64(n), bound).Dashed = true
			line = append(line, fmt.Sprintf("%.1f (%.2f×)", got, got/bound))
		}
		lines = append(lines, line)
	}
	report("backyard.Set: bits per key (and over the bound), by number of keys", lines)
	draw("backyard-succinct", c)
}
