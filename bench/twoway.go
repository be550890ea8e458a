package main

import (
	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/twoway"
)

func init() { tables["twoway"] = twowayTable }

func twowayTable(r *measure.Run) {
	contenders := []measure.Contender[uint64, uint64]{
		measure.Builtin[uint64, uint64](),
		{Name: "twoway", New: func(n int) driver.Driver[uint64, uint64] {
			return driver.Twoway(must(twoway.NewWith[uint64, uint64](twoway.Config[uint64]{Capacity: n, Seed: hashfn.SeedOf(1)})))
		}},
	}
	t := &measure.Table{Title: "twoway.Map at load 1"}
	measure.Compare(r, t, measure.Uint64s, contenders, measure.Hit, measure.Miss, measure.All, measure.BytesPresized)
	measure.Compare(r.UpTo(1_200_000), t, measure.Uint64s.Named("uint64, up to 1.2 M"), contenders,
		measure.BytesGrown, measure.FillPresized, measure.Churn)
	r.Print(t)
}
