package main

import (
	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/hicuckoo"
)

func init() { tables["hicuckoo"] = hicuckooTable }

func hicuckooTable(r *measure.Run) {
	contenders := []measure.Contender[uint64, uint64]{
		measure.Builtin[uint64, uint64](),
		{Name: "hicuckoo", New: func(n int) driver.Driver[uint64, uint64] {
			return driver.HICuckoo(hicuckoo.New[uint64, uint64](n))
		}},
	}
	t := &measure.Table{Title: "hicuckoo.Map"}
	measure.Compare(r, t, measure.Uint64s, contenders,
		measure.Hit, measure.Miss, measure.FillPresized, measure.Delete, measure.BytesPresized, measure.BytesGrown)

	const components, stash = "Entries per component, at capacity", "Tables that use the stash, at capacity, %"
	for _, n := range r.Sizes {
		if !r.Wanted(components) && !r.Wanted(stash) {
			break
		}
		// Each table draws its own seed. Large ones are too few here to show so
		// rare an event; the experiment on the stash takes more samples.
		keys, count, trees, stashing := measure.Uint64s.Range(0, n), 1+1_000_000/n, 0, 0
		for range count {
			m := hicuckoo.New[uint64, uint64](n)
			driver.HICuckoo(m).Fill(keys)
			trees += m.Stats().Trees
			stashing += min(m.Stats().Stashed, 1)
		}
		t.Add(components, measure.Amount, n, []string{"hicuckoo"}, []float64{float64(count*n) / float64(max(trees, 1))})
		t.Add(stash, measure.Amount, n, []string{"hicuckoo"}, []float64{100 * float64(stashing) / float64(count)})
	}
	r.Print(t)
}
