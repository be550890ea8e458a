package main

import (
	"fmt"
	"iter"
	"maps"

	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/concurrent"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/twoway"
)

func init() { tables["sample"] = sampleTable }

// A cache is a table from which a program takes a few entries at a time. Every contender is
// called through this interface, so each loop allocates alike.
type cache interface {
	Insert(key, value uint64) (uint64, bool)
	Delete(key uint64) (uint64, bool)
	All() iter.Seq2[uint64, uint64]
}

type sampler interface {
	Sample(n int) iter.Seq2[uint64, uint64]
}

// builtinCache leaves its callers to stop, since every range starts at random.
type builtinCache map[uint64]uint64

func (m builtinCache) Insert(key, value uint64) (uint64, bool) { m[key] = value; return 0, false }
func (m builtinCache) Delete(key uint64) (uint64, bool)        { delete(m, key); return 0, true }
func (m builtinCache) All() iter.Seq2[uint64, uint64]          { return maps.All(m) }
func (m builtinCache) Sample(int) iter.Seq2[uint64, uint64]    { return maps.All(m) }

func sampleTable(r *measure.Run) {
	t := &measure.Table{Title: "Taking a few entries"}
	names := []string{"built-in", "cuckoo", "concurrent", "deamortized", "backyard", "twoway"}
	filled := func(c, n int) cache {
		m := []cache{
			builtinCache{}, cuckoo.New[uint64, uint64](0), concurrent.New[uint64, uint64](0),
			deamortized.New[uint64, uint64](0), backyard.New[uint64, uint64](0), twoway.New[uint64, uint64](0),
		}[c]
		for _, key := range measure.Uint64s.Range(0, n) {
			m.Insert(key, 1)
		}
		return m
	}
	for _, n := range []int{4000, 1_000_000} {
		r.Logf("%s: %d", t.Title, n)
		if row := fmt.Sprintf("Sample(20), %d entries", n); r.Wanted(row) {
			const size, samples = 20, 50_000
			var all []sampler
			for c := range len(names) - 1 { // twoway has no Sample
				all = append(all, filled(c, n).(sampler))
			}
			t.Add(row, measure.Nanoseconds, n, names[:len(all)], r.Interleave(len(all), func(c int) float64 {
				sum := uint64(0)
				take := func(_, value uint64) bool { sum += value; return sum%size != 0 }
				defer func() { measure.Expect("entries sampled", int(sum), size*samples) }()
				return measure.Time(samples, func() {
					for range samples {
						all[c].Sample(size)(take)
					}
				})
			}))
		}
		if row := fmt.Sprintf("Deleting the first key until none is left, %d entries", n); r.Wanted(row) {
			t.Add(row, measure.Nanoseconds, n, names, r.Interleave(len(names), func(c int) float64 {
				m, deleted := filled(c, n), 0
				take := func(key, _ uint64) bool { m.Delete(key); deleted++; return false }
				defer func() { measure.Expect("entries deleted", deleted, n) }()
				return measure.Time(n, func() {
					for range n {
						m.All()(take)
					}
				})
			}))
		}
	}
	r.Print(t)
}
