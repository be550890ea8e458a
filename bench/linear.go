package main

import (
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/hicuckoo"
)

func init() { tables["linear"] = linearTable }

type wordContender = measure.Contender[uint64, uint64]

// strongTables are the built-in map and the strongly history-independent tables,
// each with a capacity of at least least. The last has no Delete.
func strongTables(least int) []wordContender {
	type table = driver.Driver[uint64, uint64]
	return []wordContender{
		{Name: "built-in", New: func(n int) table { return driver.Builtin(make(map[uint64]uint64, max(n, least))) }},
		{Name: "linear", New: func(n int) table { return driver.Linear(linear.New[uint64, uint64](max(n, least))) }},
		{Name: "hicuckoo", New: func(n int) table { return driver.HICuckoo(hicuckoo.New[uint64, uint64](max(n, least))) }},
		{Name: "openaddr", New: func(n int) table { return driver.OpenAddr(openaddr.New[uint64, uint64](max(n, least))) }},
	}
}

func linearTable(r *measure.Run) {
	t := &measure.Table{Title: "linear.Map"}
	measure.Compare(r, t, measure.Uint64s, strongTables(0)[:2],
		measure.Hit, measure.Miss, measure.All, measure.FillPresized, measure.Delete, measure.BytesPresized, measure.BytesGrown)
	small := r.UpTo(1_000_000)
	for _, n := range small.Sizes {
		// A table grown from empty is emptier, which flatters its lookups.
		measure.Compare(r.WithSizes([]int{n}), t, measure.Uint64s.Named("at capacity, up to 1 M"), strongTables(n)[:2],
			measure.Hit, measure.Miss, measure.Churn)
	}
	measure.Compare(small, t, measure.Uint64s.Named("up to 1 M"), strongTables(0)[:2], measure.FillEmpty)
	if !r.Quick && !r.ExactSizes {
		// The seed decides how far a grown table is from its next resize point, so a
		// dozen tables leave the mean uncertain by over a byte.
		many := r.WithSizes(measure.LogSizes(1000, 1_000_000, 48))
		measure.Compare(many, t, measure.Uint64s.Named("48 sizes up to 1 M"), strongTables(0)[:2], measure.BytesGrown)
	}
	r.Print(t)

	t = &measure.Table{Title: "The strong tables at capacity (every other size up to 1,000,000)"}
	keys := measure.Uint64s.Named("side by side")
	for i := 0; i < len(small.Sizes); i += 2 {
		n := small.Sizes[i]
		one := r.WithSizes([]int{n})
		measure.Compare(one, t, keys, strongTables(n), measure.Hit, measure.Miss, measure.FillPresized, measure.BytesPresized)
		measure.Compare(one, t, keys, strongTables(n)[:3], measure.Delete)
	}
	r.Print(t)
}
