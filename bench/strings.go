package main

import (
	"math"
	"slices"

	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/peers"
	"github.com/aviary/aviary/cuckoo"
)

func init() { tables["strings"] = stringsTable }

// stringGroups divides the kinds of string by their usual length. One kind in
// each group, which has no limit, is put through every workload.
var stringGroups = []struct {
	name     string
	kinds    []measure.Keys[string]
	thorough measure.Keys[string]
}{
	{"short keys", []measure.Keys[string]{measure.Words, measure.Identifiers, measure.IDs}, measure.IDs},
	{"long keys", []measure.Keys[string]{measure.UUIDs, measure.Paths, measure.URLs, measure.Lines}, measure.UUIDs},
}

var (
	// Every kind has the basic workloads, and each of those has a summary.
	basicWorkloads    = []measure.Workload{measure.Hit, measure.Miss, measure.All, measure.FillEmpty, measure.BytesGrown}
	thoroughWorkloads = []measure.Workload{measure.Dependent, measure.Batch, measure.Churn, measure.FillPresized, measure.BytesPresized}
)

// stringsTable measures tables that own their keys, so fills include the copying
// and bytes include the text.
func stringsTable(r *measure.Run) {
	t := &measure.Table{Title: "Real strings, owned by the table"}
	general := peers.Strings()
	contenders := []measure.Contender[string, uint64]{
		general[0],
		{Name: "StringMap", New: func(n int) driver.Driver[string, uint64] {
			return driver.StringMap(cuckoo.NewStringMap[uint64](n))
		}},
		{Name: "Map", New: general[1].New},
	}

	summaries := stringSummaries()
	for _, s := range summaries {
		r = r.Needing(s.row, s.of...)
	}
	for _, group := range stringGroups {
		for _, keys := range group.kinds {
			workloads := basicWorkloads
			if keys.Name == group.thorough.Name {
				// They go after those that only read, whose tables they share.
				workloads = slices.Concat(workloads[:3], thoroughWorkloads, workloads[3:])
			}
			measure.Compare(r.Spread(math.MaxInt), t, keys, contenders, workloads...)
		}
	}

	builtin := measure.Counter{Name: "built-in", Count: driver.CountBuiltin}
	measure.Counting(r, t, map[string][]measure.Counter{
		"Counting words, by Ref":    {builtin, {Name: "StringMap", Count: driver.CountStringMap}, {Name: "Map", Count: driver.CountMap}},
		"Counting words, by Update": {builtin, {Name: "Map", Count: driver.CountMapByUpdate}},
	})
	for _, group := range stringGroups {
		measure.Collection(r, t, group.thorough, contenders)
	}

	for _, s := range summaries {
		t.AddSummary(s.row, s.of)
	}
	t.MoveFirst(stringRows(summaries))
	r.Print(t)
}

// A summary is a row for one workload on a group, and the rows of its kinds.
type summary struct {
	row string
	of  []string
}

func stringSummaries() (summaries []summary) {
	for _, w := range basicWorkloads {
		for _, group := range stringGroups {
			s := summary{row: w.Row(group.name)}
			if w == measure.BytesGrown {
				s.row = "Bytes ÷ the built-in's, " + group.name
			}
			for _, keys := range group.kinds {
				s.of = append(s.of, w.Row(keys.Name))
			}
			summaries = append(summaries, s)
		}
	}
	return summaries
}

// stringRows returns the order in which rows are read: the summaries, and then
// by workload. They are measured by kind.
func stringRows(summaries []summary) (rows []string) {
	for _, s := range summaries {
		rows = append(rows, s.row)
	}
	for _, s := range summaries {
		rows = append(rows, s.of...)
	}
	for _, w := range []measure.Workload{measure.BytesPresized, measure.FillPresized, measure.Churn, measure.Batch, measure.Dependent} {
		for _, group := range stringGroups {
			rows = append(rows, w.Row(group.thorough.Name))
		}
	}
	return rows
}
