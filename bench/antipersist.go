package main

import (
	"math/rand/v2"

	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/antipersist/perfect"
	"github.com/aviary/aviary/antipersist/unionfind"
	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
)

func init() {
	tables["openaddr"] = openaddrTable
	tables["perfect"] = perfectTable
	tables["arena"] = arenaTable
	tables["unionfind"] = unionfindTable
}

func openaddrTable(r *measure.Run) {
	t := &measure.Table{Title: "openaddr.Map, at capacity and load 0.9"}
	for _, n := range r.Sizes {
		// A table grown from empty would be emptier, which flatters its lookups.
		measure.Compare(r.WithSizes([]int{n}), t, measure.Uint64s, []measure.Contender[uint64, uint64]{
			measure.Builtin[uint64, uint64](),
			{Name: "openaddr", New: func(int) driver.Driver[uint64, uint64] {
				return driver.OpenAddr(openaddr.New[uint64, uint64](n))
			}},
		}, measure.Hit, measure.Miss, measure.FillPresized, measure.BytesPresized)
	}
	r.Print(t)
}

func perfectTable(r *measure.Run) {
	contenders := []measure.Contender[uint64, uint64]{
		measure.Builtin[uint64, uint64](),
		{Name: "perfect", New: func(n int) driver.Driver[uint64, uint64] {
			return driver.Perfect(perfect.New[uint64, uint64](n))
		}},
	}
	t := &measure.Table{Title: "perfect.Map (updates and bytes up to 200,000 entries)"}
	measure.Compare(r, t, measure.Uint64s, contenders, measure.Hit, measure.Miss)
	measure.Compare(r.UpTo(200_000), t, measure.Uint64s, contenders, measure.FillPresized, measure.BytesGrown)
	r.Print(t)
}

// timeAlone adds a row for a structure that the built-in map does not resemble.
// The function prepare returns a trial, which gives nanoseconds per operation.
func timeAlone(r *measure.Run, t *measure.Table, row string, most int, prepare func(n int) func() float64) {
	if !r.Wanted(row) {
		return
	}
	for _, n := range r.UpTo(most).Sizes {
		r.Logf("%s: %s, %d", t.Title, row, n)
		trial := prepare(n)
		t.Add(row, measure.Nanoseconds, n, []string{"time"}, r.Interleave(1, func(int) float64 { return trial() }))
	}
}

// recordChurn fills an arena, and returns the trial that replaces random records.
// Each record holds its number, by which the arena's owner keeps index current.
func recordChurn(index []int, alloc func(number int) (int, error), free func(pos int) error) func() float64 {
	const ops = 1 << 16
	for number := range index {
		index[number] = must(alloc(number))
	}
	random := rand.New(rand.NewPCG(1, 1))
	return func() float64 {
		return measure.Time(ops, func() {
			for range ops {
				number := random.IntN(len(index))
				if err := free(index[number]); err != nil {
					panic(err)
				}
				index[number] = must(alloc(number))
			}
		})
	}
}

func arenaTable(r *measure.Run) {
	const most = 2_000_000
	t := &measure.Table{Title: "arena (up to 2,000,000 records)"}
	timeAlone(r, t, "Free plus Alloc, Fixed, 2 words", most, func(n int) func() float64 {
		var a *arena.Fixed[[2]int]
		index := make([]int, n)
		a = arena.NewFixed[[2]int](func(_, to int) {
			record, _ := a.Get(to)
			index[record[0]] = to
		})
		return recordChurn(index, func(number int) (int, error) { return a.Alloc([2]int{number}) }, a.Free)
	})
	timeAlone(r, t, "Free plus Alloc, Variable, 1 to 8 words", most, func(n int) func() float64 {
		var a *arena.Variable[int]
		index := make([]int, n)
		a = arena.NewVariable[int](func(_, to int) { index[*a.At(to)] = to })
		return recordChurn(index, func(number int) (int, error) {
			record := [8]int{number}
			return a.Alloc(record[:1+number%8])
		}, a.Free)
	})
	r.Print(t)
}

func unionfindTable(r *measure.Run) {
	const most = 200_000
	t := &measure.Table{Title: "unionfind.Sets (up to 200,000 elements)"}

	// Each element joins a random earlier one, in random order: n-1 unions make one set.
	unite := func(n int) (*unionfind.Sets[int], float64) {
		s, random := unionfind.New[int](n), rand.New(rand.NewPCG(1, 1))
		for x := range n {
			s.Add(x)
		}
		order := random.Perm(n)
		took := measure.Time(n, func() {
			for _, x := range order {
				s.Union(x, random.IntN(max(x, 1)))
			}
		})
		measure.Expect("sets left", s.Stats().Sets, 1)
		return s, took
	}
	timeAlone(r, t, "Union", most, func(n int) func() float64 {
		return func() float64 { _, took := unite(n); return took }
	})
	timeAlone(r, t, "Find", most, func(n int) func() float64 {
		s, _ := unite(n)
		queries, random := make([]int, measure.Queries), rand.New(rand.NewPCG(1, 2))
		for i := range queries {
			queries[i] = random.IntN(n)
		}
		return func() float64 {
			return measure.Time(len(queries), func() {
				for _, x := range queries {
					least, _ := s.Find(x)
					measure.Expect("least member", least, 0)
				}
			})
		}
	})
	r.Print(t)
}
