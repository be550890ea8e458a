package main

import (
	"fmt"
	"runtime"

	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/peers"
)

func init() { tables["scale"] = scaleTable }

// scaleTable checks that nothing but the cache changes at ten times the largest
// usual size. It needs 8 GB of memory, and builds each table once.
func scaleTable(r *measure.Run) {
	t := &measure.Table{Title: "cuckoo.Map at scale"}
	maps := peers.General[uint64, uint64]()[:2]
	names := []string{maps[0].Name, maps[1].Name}
	largest := r.Sizes[len(r.Sizes)-1]
	for _, n := range []int{largest, 10 * largest} {
		label := fmt.Sprint(n, " entries")
		if !r.Wanted(label) {
			continue
		}
		r.Logf("%s: %s", t.Title, label)
		keys, queries := measure.Uint64s.Range(0, n), measure.Uint64s.Sample(n)
		var tables []driver.Driver[uint64, uint64]
		var fills, bytes []float64
		for _, c := range maps {
			d, held := measure.Held(func() driver.Driver[uint64, uint64] {
				d := c.New(0)
				fills = append(fills, measure.Time(n, func() { d.Fill(keys) }))
				return d
			})
			measure.Expect("Len of "+c.Name, d.Len(), len(keys))
			tables, bytes = append(tables, d), append(bytes, held/float64(n))
		}
		hits := r.Interleave(len(tables), func(c int) float64 {
			return measure.Time(len(queries), func() { measure.Expect("keys found", tables[c].Lookup(queries), len(queries)) })
		})
		t.Add(measure.FillEmpty.Row(label), measure.Nanoseconds, n, names, fills)
		t.Add(measure.Hit.Row(label), measure.Nanoseconds, n, names, hits)
		t.Add(measure.BytesGrown.Row(label), measure.Amount, n, names, bytes)
		runtime.KeepAlive(keys) // or the last table would be credited with their memory
	}
	r.Print(t)
}
