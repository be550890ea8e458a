package main

import (
	"maps"
	"runtime"
	"slices"

	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/cuckoo"
)

func init() { tables["algebra"] = algebraTable }

func algebraTable(r *measure.Run) {
	t := &measure.Table{Title: "Two sets of one size that share half their keys, per key of one"}
	algebraRows(r.Spread(3_000_000), t, measure.Uint64s)
	algebraRows(r.Spread(1_000_000), t, measure.IDs)
	r.Print(t)
}

func algebraRows[K comparable](r *measure.Run, t *measure.Table, keys measure.Keys[K]) {
	type plain = map[K]struct{}
	plainOf := func(keys []K) plain {
		m := plain{}
		for _, key := range keys {
			m[key] = struct{}{}
		}
		return m
	}
	for _, n := range r.Sizes {
		r.Logf("%s: %s, %d", t.Title, keys.Name, n)
		a, b := plainOf(keys.Range(0, n)), plainOf(keys.Range(n/2, n/2+n))
		x, y := cuckoo.CollectSet(slices.Values(keys.Range(0, n))), cuckoo.CollectSet(slices.Values(keys.Range(n/2, n/2+n)))
		row := func(name string, want int, ops ...func() int) {
			times := 1 + 200_000/n
			t.Add(name+", "+keys.Name, measure.Nanoseconds, n, []string{"built-in", "cuckoo.Set"}, r.Interleave(len(ops), func(c int) float64 {
				runtime.GC()
				return measure.Time(times*n, func() {
					for range times {
						measure.Expect(name, ops[c](), want)
					}
				})
			}))
		}
		row("Intersection", n-n/2, func() int {
			both := plain{}
			for key := range a {
				if _, ok := b[key]; ok {
					both[key] = struct{}{}
				}
			}
			return len(both)
		}, func() int { return x.Intersection(y).Len() })
		row("Union", n+n/2, func() int {
			either := maps.Clone(a)
			maps.Copy(either, b)
			return len(either)
		}, func() int { return x.Union(y).Len() })
	}
}
