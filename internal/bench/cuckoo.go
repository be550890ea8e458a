package main

import (
	"slices"

	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/internal/bench/driver"
	"github.com/aviary/aviary/internal/bench/measure"
	"github.com/aviary/aviary/internal/bench/peers"
)

func init() { tables["cuckoo"] = cuckooTable }

// core is the workloads whose mean ranks the general maps.
var core = []measure.Workload{measure.Hit, measure.Miss, measure.Churn, measure.FillPresized, measure.FillEmpty}

func cuckooTable(r *measure.Run) {
	t := &measure.Table{Title: "cuckoo.Map"}
	compareGeneral(r, t, measure.Uint64s, peers.Integer[uint64]())
	compareGeneral(r, t, measure.Strings, peers.General[string, uint64]())
	measure.Compare(r, t, measure.Uint64s.Named("uint64 set"), peers.Integer[struct{}](), measure.BytesGrown)
	countAllocations(r, t)
	r.Print(t)
}

func compareGeneral[K comparable](r *measure.Run, t *measure.Table, keys measure.Keys[K], maps []measure.Contender[K, uint64]) {
	// All comes before Churn so that it can share the tables of the lookups.
	workloads := slices.Insert(slices.Clone(core), 2, measure.All)
	measure.Compare(r, t, keys, maps, append(workloads, measure.BytesPresized, measure.BytesGrown)...)

	var rows []string
	for _, w := range core {
		rows = append(rows, w.Row(keys.Name))
	}
	t.AddMean("Mean of lookups, churn and fills, "+keys.Name, rows)

	large := r.WithSizes(slices.DeleteFunc(slices.Clone(r.Sizes), func(n int) bool { return n < 1_000_000 }))
	keys.Name += ", by LookupBatch, 1 M and up"
	batched := measure.Contender[K, uint64]{Name: "cuckoo", New: func(n int) driver.Driver[K, uint64] {
		m := cuckoo.New[K, uint64](n)
		return &batchDriver[K]{Driver: driver.Cuckoo(m), m: m}
	}}
	measure.Compare(large, t, keys, []measure.Contender[K, uint64]{maps[0], batched}, measure.Hit)
}

// A batchDriver looks keys up a thousand or so at a time.
type batchDriver[K comparable] struct {
	driver.Driver[K, uint64]
	m      *cuckoo.Map[K, uint64]
	values [1024]uint64
	found  [1024]bool
	last   uint64
}

func (d *batchDriver[K]) Lookup(keys []K) (found int) {
	for batch := range slices.Chunk(keys, len(d.values)) {
		d.m.LookupBatch(batch, d.values[:], d.found[:])
		for i := range batch {
			if d.found[i] {
				d.last = d.values[i]
				found++
			}
		}
	}
	return found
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
