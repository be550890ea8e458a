package main

import (
	"math"

	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/peers"
)

func init() { tables["cuckoo"] = cuckooTable }

// core is the workloads whose mean ranks the general maps.
var core = []measure.Workload{measure.Hit, measure.Miss, measure.Churn, measure.FillPresized, measure.FillEmpty}

func cuckooTable(r *measure.Run) {
	t := &measure.Table{Title: "cuckoo.Map"}
	hits := measure.Hit.Row(measure.Uint64s.Name)
	large := hits + ", 300,000 entries and up"
	compareGeneral(r.Needing(large, hits), t, measure.Uint64s, peers.Uint64s())
	t.AddLarge(large, hits, 300_000)
	t.MoveFirst([]string{hits, large})

	fewer := r.Spread(math.MaxInt)
	for _, keys := range []measure.Keys[uint64]{measure.Consecutive, measure.Timestamps} {
		measure.Compare(fewer, t, keys, peers.Uint64s(), measure.Hit, measure.Miss, measure.FillEmpty)
	}
	for _, keys := range []measure.Keys[string]{measure.Words, measure.UUIDs} {
		compareGeneral(fewer, t, keys, peers.Strings())
	}
	measure.Compare(r, t, measure.Uint64s.Named("uint64 set"), peers.Integer[struct{}](), measure.BytesGrown)
	countAllocations(r, t)
	r.Print(t)
}

func compareGeneral[K comparable](r *measure.Run, t *measure.Table, keys measure.Keys[K], maps []measure.Contender[K, uint64]) {
	mean := "Mean of lookups, churn and fills, " + keys.Name
	var rows []string
	for _, w := range core {
		rows = append(rows, w.Row(keys.Name))
	}
	measure.Compare(r.Needing(mean, rows...), t, keys, maps,
		measure.Hit, measure.Miss, measure.Dependent, measure.Batch, measure.All, measure.Churn,
		measure.FillPresized, measure.FillEmpty, measure.BytesPresized, measure.BytesGrown)
	t.AddMean(mean, rows)
}

// countAllocations fills presized tables, looks every key up, and replaces each
// key ten times.
func countAllocations(r *measure.Run, t *measure.Table) {
	const row, n = "Allocations within capacity, uint64", 100_000
	if !r.Wanted(row) {
		return
	}
	keys := measure.Uint64s.Range(0, 11*n)
	var names []string
	var counts []float64
	for _, c := range peers.Integer[uint64]() {
		d := c.New(n)
		names, counts = append(names, c.Name), append(counts, measure.Allocations(func() {
			d.Fill(keys[:n])
			d.Lookup(keys[:2*n])
			d.Churn(keys[:10*n], keys[n:])
		}))
	}
	t.Add(row, measure.Amount, n, names, counts)
}
