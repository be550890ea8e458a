package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/hashfn"
)

func init() {
	tables["backyard"] = backyardTable
	tables["backyard-options"] = backyardOptionsTable
	tables["set"] = setTable
}

// backyardWith fixes the seed, so that every round does the same work.
func backyardWith[K comparable](name string, c backyard.Config[K]) measure.Contender[K, uint64] {
	return measure.Contender[K, uint64]{Name: name, New: func(n int) driver.Driver[K, uint64] {
		c.Capacity, c.Seed = n, hashfn.SeedOf(1)
		return driver.Backyard(must(backyard.NewWith[K, uint64](c)))
	}}
}

func backyardTable(r *measure.Run) {
	t := &measure.Table{Title: "backyard.Map"}
	ours := backyardWith("backyard", backyard.Config[uint64]{})
	compareBounded(r, t, ours)
	heapAfterChurn(r, t, "Heap after churn ÷ keys and values", measure.Uint64s,
		[]measure.Contender[uint64, uint64]{measure.Builtin[uint64, uint64](), ours}, func(n float64) float64 { return 16 * n })
	r.Print(t)
}

// heapAfterChurn adds a row for the heap that a table holds at a capacity of a
// million, once every key has been replaced three times, over some ideal.
func heapAfterChurn[K comparable, V any](r *measure.Run, t *measure.Table, row string, keys measure.Keys[K], contenders []measure.Contender[K, V], idealBytes func(n float64) float64) {
	if row += ", " + keys.Name; !r.Wanted(row) {
		return
	}
	const n = 1_000_000
	r.Logf("%s: %s", t.Title, row)
	var names []string
	var figures []float64
	for _, c := range contenders {
		d, held := measure.Held(func() driver.Driver[K, V] {
			d, all := c.New(n), keys.Range(0, 4*n)
			d.Fill(all[:n])
			d.Churn(all[:3*n], all[n:])
			return d
		})
		measure.Expect("Len after churn", d.Len(), n)
		names, figures = append(names, c.Name), append(figures, held/idealBytes(n))
	}
	t.Add(row, measure.Amount, n, names, figures)
}

func backyardOptions[K comparable]() []measure.Contender[K, uint64] {
	return []measure.Contender[K, uint64]{
		backyardWith("default", backyard.Config[K]{}),
		backyardWith("PerfectBins", backyard.Config[K]{PerfectBins: true}),
		backyardWith("one choice of 16", backyard.Config[K]{BinChoices: 1, BinSize: 16}),
		backyardWith("one choice of 64", backyard.Config[K]{BinChoices: 1, BinSize: 64}),
		backyardWith("Slack 0.05", backyard.Config[K]{Slack: 0.05}),
		backyardWith("Slack 0.25", backyard.Config[K]{Slack: 0.25}),
	}
}

func backyardOptionsTable(r *measure.Run) {
	t := &measure.Table{Title: "backyard.Map's options, at full capacity"}
	compareFull(r, t, fullSizes, measure.Uint64s, backyardOptions[uint64]())

	// Keys that differ only at the end are the best case for PerfectBins.
	prefix := strings.Repeat("/", 112)
	long := measure.KeysOf("128-byte string", func(x uint64) string { return fmt.Sprintf("%s%016x", prefix, x) })
	compareFull(r, t, fullSizes[:1], long, backyardOptions[string]()[:2])
	r.Print(t)
}

func setTable(r *measure.Run) {
	t := &measure.Table{Title: "Sets"}
	measure.Compare(r, t, measure.Uint64s, sets[uint64](), measure.Hit, measure.Miss, measure.All)
	measure.Compare(r.UpTo(1_200_000), t, measure.Uint64s.Named("uint64, up to 1.2 M"), sets[uint64](),
		measure.Churn, measure.FillPresized, measure.BytesPresized, measure.BytesGrown)

	const row = "Heap after churn ÷ log2 C(u, n) bits"
	heapAfterChurn(r, t, row, measure.Uint64s, sets[uint64](), informationBytes(64))
	heapAfterChurn(r, t, row, uint32s, sets[uint32](), informationBytes(32))
	r.Print(t)
}

func sets[K uint32 | uint64]() []measure.Contender[K, struct{}] {
	return []measure.Contender[K, struct{}]{
		measure.Builtin[K, struct{}](),
		{Name: "cuckoo.Set", New: func(n int) driver.Driver[K, struct{}] { return driver.CuckooSet[K, struct{}](cuckoo.NewSet[K](n)) }},
		{Name: "backyard.Set", New: func(n int) driver.Driver[K, struct{}] {
			return driver.BackyardSet[K, struct{}](must(backyard.NewSetWith[K](backyard.SetConfig{Capacity: n, Seed: hashfn.SeedOf(1)})))
		}},
	}
}

// uint32s are distinct, which truncated random words would not be.
var uint32s = measure.Keys[uint32]{Name: "uint32", Make: func(numbers []int) []uint32 {
	keys := make([]uint32, len(numbers))
	for i, n := range numbers {
		x := uint32(n) * 0x9e3779b1
		keys[i] = (x ^ x>>16) * 0x85ebca6b
	}
	return keys
}}

// informationBytes returns log2 C(u, n) / 8 for keys of the given width.
func informationBytes(width int) func(n float64) float64 {
	return func(n float64) (bytes float64) {
		for i := 0.0; i < n; i++ {
			bytes += math.Log2((math.Ldexp(1, width)-i)/(i+1)) / 8
		}
		return bytes
	}
}
