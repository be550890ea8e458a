package main

import (
	"encoding/binary"
	"fmt"

	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/peers"
)

func init() { tables["shapes"] = shapesTable }

// A flow is a struct key without padding or pointers.
type flow struct {
	from, to         uint32
	fromPort, toPort uint16
}

// shapesTable measures the general maps away from the headline's keys, values
// and sizes.
func shapesTable(r *measure.Run) {
	t := &measure.Table{Title: "cuckoo.Map on other shapes"}
	if !r.ExactSizes {
		r = r.WithSizes(measure.LogSizes(1000, min(r.GrowthSize(), 1_000_000), 8))
	}
	compareShape[uint64](r, t, measure.Points)
	compareShape[uint64](r, t, measure.KeysOf("struct", func(x uint64) flow {
		return flow{uint32(x), uint32(x >> 32), uint16(x >> 16), 443}
	}))
	compareShape[uint64](r, t, measure.KeysOf("[16]byte", func(x uint64) (id [16]byte) {
		binary.LittleEndian.PutUint64(id[:], x)
		binary.BigEndian.PutUint64(id[8:], x)
		return id
	}))
	compareShape[[8]uint64](r, t, measure.Uint64s.Named("64-byte values"))
	compareShape[[32]uint64](r, t, measure.Uint64s.Named("256-byte values"))
	compareTiny(r, t)
	r.Print(t)
}

func compareShape[V any, K comparable](r *measure.Run, t *measure.Table, keys measure.Keys[K]) {
	measure.Compare(r, t, keys, peers.General[K, V](),
		measure.Hit, measure.Miss, measure.FillEmpty, measure.BytesPresized, measure.BytesGrown)
}

// compareTiny gives each size rows of its own, since they differ widely, and
// then the means of the times.
func compareTiny(r *measure.Run, t *measure.Table) {
	sizes := []int{4, 8, 16}
	name := func(n int) string { return fmt.Sprint(n, " entries") }
	var means []summary
	for _, w := range []measure.Workload{measure.Hit, measure.FillEmpty} {
		s := summary{row: w.Row("4 to 16 entries")}
		for _, n := range sizes {
			s.of = append(s.of, w.Row(name(n)))
		}
		means, r = append(means, s), r.Needing(s.row, s.of...)
	}
	for _, n := range sizes {
		measure.Compare(r.WithSizes([]int{n}), t, measure.Uint64s.Named(name(n)), peers.General[uint64, uint64](),
			measure.Hit, measure.FillEmpty, measure.BytesPresized, measure.BytesGrown)
	}
	for _, s := range means {
		t.AddSummary(s.row, s.of)
	}
}
