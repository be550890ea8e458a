package main

import (
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/aviary/aviary/bench/contend"
	"github.com/aviary/aviary/bench/measure"
)

func init() { tables["concurrent"] = concurrentTable }

const (
	sharedLarge  = 100_000 // the least size that counts as large
	sharedWindow = 8 * time.Millisecond
)

const sharedNote = `
A time is per operation of all the goroutines together. A row is the geometric mean of its sizes and of 16 mixes:
100%, 99%, 90% and 50% reads; uniform and Zipf; and either all keys present, with writes that overwrite, or half
present, with writes that insert and delete. Strings are words, ids and UUIDs, and bytes leave out their text.
No collection runs while a mix is timed, which flatters the maps that allocate. -by-size prints every mix.
`

// sharedTables are the tables that the concurrent maps' figures go to.
type sharedTables struct{ summary, breakdown, mixes measure.Table }

// concurrentTable measures maps that many goroutines use at once.
func concurrentTable(r *measure.Run) {
	memory := r.WithSizes(measure.LogSizes(sharedLarge, 670_000, 12)) // three octaves, less a step
	switch {
	case r.ExactSizes:
		memory = r
	case r.Quick:
		r, memory = r.WithSizes([]int{1000, sharedLarge}), r.WithSizes(measure.LogSizes(sharedLarge, 168_000, 4))
	default:
		r = r.WithSizes([]int{1000, sharedLarge, 3_000_000})
	}
	t := &sharedTables{
		summary:   measure.Table{Title: "Maps for many goroutines"},
		breakdown: measure.Table{Title: "The same, from 100,000 entries up, in parts"},
		mixes:     measure.Table{Title: "Each mix"},
	}
	sharedMixes(r, t, "uint64", measure.Uint64s)
	for _, keys := range []measure.Keys[string]{measure.Words, measure.IDs, measure.UUIDs} {
		sharedMixes(r, t, "strings", keys)
	}
	sharedCosts(memory, t, "uint64", measure.Uint64s)
	sharedCosts(memory, t, "strings", measure.IDs)

	if r.BySize {
		r.Print(&t.mixes)
	}
	brief := *r
	brief.BySize = false
	brief.Print(&t.breakdown)
	brief.Print(&t.summary)
	fmt.Fprint(r.Out, sharedNote)
}

func goroutines(n int) string {
	if n == 1 {
		return "1 goroutine"
	}
	return fmt.Sprint(n, " goroutines")
}

// sharedMixes times every mix on one kind of key, which is one of a group.
func sharedMixes[K comparable](r *measure.Run, t *sharedTables, group string, keys measure.Keys[K]) {
	counts := slices.Compact([]int{1, 2, max(2, runtime.GOMAXPROCS(0))})
	row := func(mix contend.Mix, g int) string { return fmt.Sprintf("%s, %s, %v", keys.Name, goroutines(g), mix) }
	mixes := slices.DeleteFunc(contend.Mixes(), func(mix contend.Mix) bool {
		return !slices.ContainsFunc(counts, func(g int) bool { return r.Wanted(row(mix, g)) })
	})
	if len(mixes) == 0 {
		return
	}
	keys, count := keys.Open()
	for _, n := range r.UpTo(count / 2).Sizes {
		r.Logf("%s: %s, %d", t.summary.Title, keys.Name, n)
		maps, present := make([]contend.Map[K], len(contend.Names)), keys.Range(0, n)
		for c := range maps {
			maps[c] = contend.New[K](c, 0)
			contend.Each(maps[c], present, contend.Insert, 2)
			measure.Expect("keys found by "+contend.Names[c], contend.Each(maps[c], present, contend.Lookup, 2), n)
		}
		heap, queries := contend.HoldHeap(), make([][]K, slices.Max(counts))
		for i, mix := range mixes {
			if i == 0 || mix.Zipf != mixes[i-1].Zipf || mix.Churn != mixes[i-1].Churn {
				for g := range queries {
					queries[g] = keys.Make(mix.Numbers(n, g))
				}
			}
			ops := mix.Ops()
			for _, g := range counts {
				if !r.Wanted(row(mix, g)) {
					continue
				}
				heap.Tidy()
				times := r.Interleave(len(maps), func(c int) float64 { return contend.Time(maps[c], queries[:g], ops, sharedWindow) })
				add := func(t *measure.Table, row string) { t.Add(row, measure.Nanoseconds, n, contend.Names, times) }
				add(&t.mixes, row(mix, g))
				if n < sharedLarge {
					add(&t.summary, fmt.Sprintf("%s, %d entries, %s", group, n, goroutines(g)))
					continue
				}
				add(&t.summary, fmt.Sprintf("%s, %d entries and up, %s", group, sharedLarge, goroutines(g)))
				add(&t.breakdown, fmt.Sprintf("%s, %d entries", keys.Name, n))
				add(&t.breakdown, fmt.Sprintf("%s, %d%% reads", group, mix.Reads))
			}
		}
		heap.Release()
	}
}

// sharedCosts measures what is not a mix: memory, allocations, filling and looping.
func sharedCosts[K comparable](r *measure.Run, t *sharedTables, group string, keys measure.Keys[K]) {
	each := func(figure func(c int) float64) (figures []float64) {
		for c := range contend.Names {
			figures = append(figures, figure(c))
		}
		return figures
	}
	grown := func(c int, present []K) contend.Map[K] {
		m := contend.New[K](c, 0)
		contend.Each(m, present, contend.Insert, 2)
		return m
	}

	bytes, ratio := "Bytes per entry, grown, "+group, "Bytes ÷ xsync's, "+group
	for _, n := range r.Sizes {
		if !r.Wanted(bytes) && !r.Wanted(ratio) {
			break
		}
		r.Logf("%s: %s, %d", t.summary.Title, bytes, n)
		present := keys.Range(0, n)
		t.summary.Add(bytes, measure.Amount, n, contend.Names, each(func(c int) float64 {
			_, held := measure.Held(func() contend.Map[K] { return grown(c, present) })
			return held / float64(n)
		}))
		runtime.KeepAlive(present)
	}
	t.summary.AddSummary(ratio, []string{bytes})

	n := r.Sizes[len(r.Sizes)/2]
	present := keys.Range(0, n)
	if row := "Allocations per write within capacity, " + group; r.Wanted(row) {
		t.summary.Add(row, measure.Amount, n, contend.Names, each(func(c int) float64 {
			m := contend.New[K](c, n)
			inserts, deletes := slices.Repeat([]contend.Op{contend.Insert}, n), slices.Repeat([]contend.Op{contend.Delete}, n)
			return measure.Allocations(func() {
				m.Do(present, inserts, 0)
				m.Do(present, inserts, 1)
				m.Do(present, deletes, 0)
			}) / float64(3*n)
		}))
	}
	maps := make([]contend.Map[K], len(contend.Names))
	if row := "Filling from empty, 2 goroutines, " + group; r.Wanted(row) {
		t.summary.Add(row, measure.Nanoseconds, n, contend.Names, r.Interleave(len(maps), func(c int) float64 {
			runtime.GC()
			return measure.Time(n, func() { grown(c, present) })
		}))
	}
	if row := "Looping over the entries, " + group; r.Wanted(row) {
		for c := range maps {
			maps[c] = grown(c, present)
		}
		runtime.GC()
		t.summary.Add(row, measure.Nanoseconds, n, contend.Names, r.Interleave(len(maps), func(c int) float64 {
			return measure.Time(n, func() { measure.Expect("entries yielded", maps[c].Count(), n) })
		}))
	}
}
