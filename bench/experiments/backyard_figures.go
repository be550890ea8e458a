package main

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/bench/chart"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// The figures are those of Gröling, "Backyard Cuckoo Hashing - Theory and
// Practice". Each run hashes the keys 0, 1, 2... with a new tornado function.
func init() {
	experiments["backyard-overflow"] = backyardOverflow
	experiments["backyard-queue"] = backyardQueue
}

// backyardOverflow is figure 8: the share of keys that the bins turn away. The
// paper's data follow the Poisson formula, which stands in for them here.
func backyardOverflow() {
	const n, runs = 100_000, 10
	loads, sizes := []float64{1, 0.95, 0.9, 0.8}, []int{1, 2, 4, 6, 8, 12, 16, 24, 32, 48, 64}
	c := &chart.Chart{
		Title: "Figure 8: keys that overflow the bins, one choice",
		X:     chart.Axis{Label: "slots in a bin", Ticks: ticksEvery(8)},
		Y:     chart.Axis{Label: "% of 100,000 keys", Ticks: ticksEvery(5)},
	}
	lines := [][]string{{"slots"}}
	for _, size := range sizes {
		lines = append(lines, []string{fmt.Sprint(size)})
	}
	for _, load := range loads {
		name := fmt.Sprint("load ", load)
		lines[0] = append(lines[0], name)
		for i, size := range sizes {
			outside := 0
			for run := range uint64(runs) {
				m := newBackyard(backyard.Config[uint32]{
					Capacity: n, Seed: hashfn.SeedOf(run), Hash: hashfn.Tornado[uint32],
					BinChoices: 1, BinSize: size, Slack: max(2/load-2, 1e-9),
				})
				for key := range uint32(n) {
					m.Insert(key, struct{}{})
				}
				outside += m.Stats().Backyard
			}
			got, want := 100*float64(outside)/(n*runs), 100*poissonOverflow(size, load)
			c.Add(name, float64(size), got)
			c.Add("Poisson, "+name, float64(size), want).Dashed = true
			lines[1+i] = append(lines[1+i], fmt.Sprintf("%.2f (%.2f)", got, want))
		}
	}
	report("Figure 8: % of keys that overflow the bins (Poisson formula)", lines)
	draw("backyard-overflow", c)
}

// ticksEvery returns more multiples of step than any axis here shows.
func ticksEvery(step int) map[float64]string {
	ticks := map[float64]string{}
	for i := range 12 {
		ticks[float64(i*step)] = fmt.Sprint(i * step)
	}
	return ticks
}

func newBackyard[K comparable](c backyard.Config[K]) *backyard.Map[K, struct{}] {
	m, err := backyard.NewWith[K, struct{}](c)
	if err != nil {
		panic(err)
	}
	return m
}

// poissonOverflow returns E[max(X-size, 0)] / E[X], for X with mean size·load.
func poissonOverflow(size int, load float64) float64 {
	mean := float64(size) * load
	p, stored := math.Exp(-mean), float64(size)
	for x := range size {
		stored -= p * float64(size-x)
		p *= mean / float64(x+1)
	}
	return 1 - stored/mean
}

// countedBins are 1,250 bins of eight slots. With no deletions, all that matters
// of a bin is how full it is.
type countedBins [1250]uint8

func (b *countedBins) Adopt(entry unsafe.Pointer, hash uint64) (at loops.Position, ok bool) {
	count := &b[hashing.Mix(hash, 0, 0xbf58476d1ce4e5b9)%uint64(len(b))]
	if *count == 8 {
		return at, false
	}
	*count++
	*(*uint32)(entry) = 0
	return at, true
}

// backyardQueue is figures 9 to 12: what happens when the cuckoo tables are too
// small. backyard.Map would never be set up so, and so this drives its second
// level directly, sending every key through the queue as the paper does.
func backyardQueue() {
	const n, rows, runs, plotFrom, late = 10_000, 930, 100, 6000, 9400
	figure := func(title, label string, step int) *chart.Chart {
		return &chart.Chart{
			Title: title,
			X:     chart.Axis{Label: "keys inserted", Tight: true, Ticks: ticksEvery(1000)},
			Y:     chart.Axis{Label: label, Ticks: ticksEvery(step)},
		}
	}
	meanQueue := figure("Figure 9: the queue, mean of 100 runs", "entries", 100)
	meanLoad := figure("Figure 10: the cuckoo tables' load, mean of 100 runs", "% of cells", 10)
	mostQueue := figure("Figure 11: the queue, most in 100 runs", "entries", 100)
	mostWalk := figure("Figure 12: the cycle detector, most in 100 runs", "moves", 25)
	lines := [][]string{{"moves per insert", "9: mean queue", "10: load, %", "11: longest queue", "12: detector, median", "12: detector, peak"}}

	// The published values are read off the paper's plots, at 10,000 keys.
	for _, paper := range []struct {
		moves, meanQueue, mostQueue int
		load                        float64
	}{{2, 565, 790, 59.1}, {4, 442, 610, 62.3}, {8, 322, 475, 65.2}, {12, 258, 362, 66.7}, {16, 230, 376, 67.7}, {20, 192, 275, 68.4}} {
		var queued, load, longest, walked [n + 1]float64 // by keys inserted
		for run := range uint64(runs) {
			source := hashing.NewSource(hashfn.SeedOf(run), hashfn.Tornado[uint32])
			var table deamortized.Table
			table.Init(deamortized.TypeOf[uint32, struct{}](), source.Function(), deamortized.Shape{Rows: rows, Room: n, Queue: 4096, Detect: true})
			var bins countedBins
			for key := range uint32(n) {
				*(*uint32)(table.Enqueue(hashing.Of(&table.Hash, key))) = key
				table.Walk(paper.moves, &bins)
				s, i := table.Stats(), key+1
				queued[i] += float64(s.Queued) / runs
				load[i] += 100 * float64(table.Len()-s.Queued) / (2 * rows * runs)
				longest[i], walked[i] = max(longest[i], float64(s.Queued)), max(walked[i], float64(s.Walked))
			}
			measure.Expect("detector overflows", table.Stats().DetectorOverflows, 0)
		}
		name := fmt.Sprint("L = ", paper.moves)
		for i := plotFrom; i <= n; i += 40 {
			meanQueue.Add(name, float64(i), queued[i]).Smooth = true
			meanLoad.Add(name, float64(i), load[i]).Smooth = true
			mostQueue.Add(name, float64(i), longest[i]).Smooth = true
			mostWalk.Add(name, float64(i), walked[i]).Smooth = true
		}
		lines = append(lines, []string{
			fmt.Sprint(paper.moves),
			fmt.Sprintf("%.0f (%d)", queued[n], paper.meanQueue),
			fmt.Sprintf("%.1f (%.1f)", load[n], paper.load),
			fmt.Sprintf("%.0f (%d)", longest[n], paper.mostQueue),
			fmt.Sprint(measure.Quantile(walked[late:], 0.5)),
			fmt.Sprint(slices.Max(walked[:])),
		})
	}
	report("Figures 9 to 11 at 10,000 keys (published); figure 12 past 9,400 keys (published: mostly 75 to 150, peak 233)", lines)
	draw("backyard-queue-mean", meanQueue)
	draw("backyard-cuckoo-load", meanLoad)
	draw("backyard-queue-longest", mostQueue)
	draw("backyard-detector", mostWalk)
}
