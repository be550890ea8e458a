package main

import "github.com/aviary/aviary/internal/bench/measure"

func init() { tables["cuckoo"] = cuckooTable }

func cuckooTable(r *measure.Run) {
	workloads := []measure.Workload{
		measure.Hit, measure.Miss, measure.All, measure.Churn,
		measure.FillPresized, measure.FillEmpty, measure.BytesPresized, measure.BytesGrown,
	}
	t := &measure.Table{Title: "cuckoo.Map"}
	measure.Compare(r, t, measure.Uint64s, integerMaps[uint64](), workloads...)
	measure.Compare(r, t, measure.Strings, generalMaps[string, uint64](), workloads...)
	set := measure.Uint64s
	set.Name = "uint64 set"
	measure.Compare(r, t, set, integerMaps[struct{}](), measure.BytesGrown)
	r.Print(t)
}
