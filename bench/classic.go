package main

import (
	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/cuckoo"
)

func init() { tables["classic"] = classicTable }

func classicTable(r *measure.Run) {
	t := &measure.Table{Title: "cuckoo.Classic"}
	measure.Compare(r, t, measure.Uint64s, []measure.Contender[uint64, uint64]{
		measure.Builtin[uint64, uint64](),
		{Name: "Classic", New: func(n int) driver.Driver[uint64, uint64] {
			return driver.Classic(cuckoo.NewClassic[uint64, uint64](n))
		}},
	}, measure.Hit, measure.Miss, measure.FillPresized, measure.BytesPresized)
	r.Print(t)
}
