package main

import (
	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hashfn"
)

func init() {
	tables["deamortized"] = deamortizedTable
	tables["deamortized-options"] = deamortizedOptionsTable
}

// deamortizedWith fixes the seed, so that every round does the same work.
func deamortizedWith[K comparable](name string, c deamortized.Config[K]) measure.Contender[K, uint64] {
	return measure.Contender[K, uint64]{Name: name, New: func(n int) driver.Driver[K, uint64] {
		c.Capacity, c.Seed = n, hashfn.SeedOf(1)
		return driver.Deamortized(must(deamortized.NewWith[K, uint64](c)))
	}}
}

func deamortizedTable(r *measure.Run) {
	t := &measure.Table{Title: "deamortized.Map"}
	compareBounded(r, t, deamortizedWith("deamortized", deamortized.Config[uint64]{}))
	r.Print(t)
}

// compareBounded adds the rows for a table that bounds the work of each operation.
func compareBounded(r *measure.Run, t *measure.Table, c measure.Contender[uint64, uint64]) {
	contenders := []measure.Contender[uint64, uint64]{measure.Builtin[uint64, uint64](), c}
	measure.Compare(r, t, measure.Uint64s, contenders, measure.Hit, measure.Miss, measure.All, measure.FillPresized)
	measure.Compare(r.UpTo(1_200_000), t, measure.Uint64s.Named("uint64, up to 1.2 M"), contenders,
		measure.Churn, measure.FillEmpty, measure.BytesPresized, measure.BytesGrown)
}

func deamortizedOptionsTable(r *measure.Run) {
	type config = deamortized.Config[uint64]
	t := &measure.Table{Title: "deamortized.Map's options, at full capacity"}
	compareFull(r, t, fullSizes, measure.Uint64s, []measure.Contender[uint64, uint64]{
		deamortizedWith("default", config{}),
		deamortizedWith("DetectCycles", config{DetectCycles: true}),
		deamortizedWith("Carter-Wegman", config{Hash: hashfn.CarterWegman[uint64]}),
		deamortizedWith("5-independent", config{Hash: hashfn.Polynomial[uint64](5)}),
		deamortizedWith("tabulation", config{Hash: hashfn.SimpleTabulation[uint64]}),
		deamortizedWith("tornado", config{Hash: hashfn.Tornado[uint64]}),
	})
	r.Print(t)
}

// fullSizes are one size that fits the cache and one that does not.
var fullSizes = []int{20_000, 1_000_000}

// compareFull measures tables that are exactly full, which is when their options
// matter. A quick run takes only the first size.
func compareFull[K comparable](r *measure.Run, t *measure.Table, sizes []int, keys measure.Keys[K], contenders []measure.Contender[K, uint64]) {
	if r.Quick {
		sizes = sizes[:1]
	}
	for _, n := range sizes {
		var presized []measure.Contender[K, uint64]
		for _, c := range contenders {
			presized = append(presized, measure.Contender[K, uint64]{Name: c.Name, New: func(int) driver.Driver[K, uint64] { return c.New(n) }})
		}
		measure.Compare(r.WithSizes([]int{n}), t, keys, presized, measure.Hit, measure.Miss, measure.Churn, measure.BytesPresized)
	}
}
