package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/orient"
)

func init() { tables["orient"] = orientTable }

func orientTable(r *measure.Run) {
	contenders := []measure.Contender[uint64, uint64]{
		measure.Builtin[uint64, uint64](),
		{Name: "orient", New: func(n int) driver.Driver[uint64, uint64] {
			return driver.Orient(orient.New[uint64, uint64](n))
		}},
	}
	t := &measure.Table{Title: "orient.Map"}
	measure.Compare(r, t, measure.Uint64s, contenders, measure.Hit, measure.Miss, measure.BytesPresized)
	measure.Compare(r.UpTo(1_200_000), t, measure.Uint64s.Named("uint64, up to 1.2 M"), contenders, measure.FillPresized, measure.Churn)
	r.Print(t)
	kickoutTable(r)
}

// kickoutTable fills both tables to capacity, at which each has 0.4 keys per bin or
// cell, and replaces a fifth of the keys. Only orient takes a family's output as
// it is: Classic mixes it.
func kickoutTable(r *measure.Run) {
	n := min(1_000_000, slices.Max(r.Sizes))
	lines := [][]string{{"", "Classic", "orient", "orient's limit", "orient's rehashes"}}
	dense := make([]uint64, n+n/5)
	for i := range dense {
		dense[i] = uint64(i)
	}
	for _, c := range []struct {
		name   string
		family hashfn.Family[uint64]
	}{
		{"Default", nil},
		{"CarterWegman", hashfn.CarterWegman[uint64]},
		{"Polynomial(3)", hashfn.Polynomial[uint64](3)},
		{"SimpleTabulation", hashfn.SimpleTabulation[uint64]},
		{"Tornado", hashfn.Tornado[uint64]},
	} {
		row := "Longest kickout chain, " + c.name
		if !r.Wanted(row) {
			continue
		}
		r.Logf("orient.Map: %s", row)
		seed := hashfn.SeedOf(1)
		classic := must(cuckoo.NewClassicWith[uint64, uint64](cuckoo.ClassicConfig[uint64]{Capacity: n, Seed: seed, Hash: c.family}))
		dancing := must(orient.NewWith[uint64, uint64](orient.Config[uint64]{Capacity: n, Seed: seed, Hash: c.family, Unmixed: true}))
		for _, d := range []driver.Driver[uint64, uint64]{driver.Classic(classic), driver.Orient(dancing)} {
			d.Fill(dense[:n])
			d.Churn(dense[:n/5], dense[n:])
			measure.Expect("Len after churn", d.Len(), n)
		}
		s, line := dancing.Stats(), []string{row}
		for _, figure := range []int{classic.Stats().LongestWalk, s.MostKickouts, s.WalkLength, s.Rehashes} {
			line = append(line, strconv.Itoa(figure))
		}
		lines = append(lines, line)
	}
	if len(lines) > 1 {
		measure.Markdown(r.Out, fmt.Sprintf("Most kickouts in one operation, %d consecutive keys", n), lines)
	}
}
