package main

import (
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/internal/bench/driver"
	"github.com/aviary/aviary/internal/bench/measure"
)

func init() { tables["linear"] = linearTable }

func linearTable(r *measure.Run) {
	contenders := []measure.Contender[uint64, uint64]{
		measure.Builtin[uint64, uint64](),
		{Name: "linear", New: func(n int) driver.Driver[uint64, uint64] { return driver.Linear(linear.New[uint64, uint64](n)) }},
	}
	t := &measure.Table{Title: "linear.Map"}
	measure.Compare(r, t, measure.Uint64s, contenders,
		measure.Hit, measure.Miss, measure.All, measure.Churn, measure.FillPresized, measure.FillEmpty, measure.Delete, measure.BytesPresized, measure.BytesGrown)
	r.Print(t)
}
