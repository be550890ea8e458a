package main

import (
	"fmt"
	"log"
	"slices"

	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/pauses"
	"github.com/aviary/aviary/internal/testkit/replay"
)

func init() { tables["pauses"] = pausesTable }

// A pauseRow is one figure drawn from the times of a fill.
type pauseRow struct {
	name string

	// Giving each insert its best time would hide the pauses of a table that
	// cannot be seeded, so the built-in map has no figure in such a row.
	needsSeed bool

	figure func(replay.Times) float64
}

var pauseRows = []pauseRow{
	{"median, ns", false, func(t replay.Times) float64 { return float64(t.Best.Median()) }},
	{"inserts over 20 medians", true, func(t replay.Times) float64 { return float64(t.Best.Slow()) }},
	{"worst, medians", true, func(t replay.Times) float64 { return float64(t.Best.Worst()) / float64(t.Best.Median()) }},
	{"worst, µs", true, func(t replay.Times) float64 { return float64(t.Best.Worst()) / 1000 }},
	{"over 20 medians in a single process", false, func(t replay.Times) float64 { return float64(t.Single.Slow()) }},
	{"worst in a single process, µs", false, func(t replay.Times) float64 { return float64(t.Single.Worst()) / 1000 }},
}

const pausesNote = `
Lower is better. Each insert is given its best time in three new processes, which removes the machine's
interruptions. That would remove the built-in map's pauses too: it cannot be seeded, so they fall on other
inserts each time. The rows for a single process compare every table, with the interruptions left in.
`

func pausesTable(r *measure.Run) {
	n := r.GrowthSize()
	t := &measure.Table{Title: fmt.Sprintf("Single inserts of %d uint64 keys in a new process", n)}
	addPauses(r, t, "Growing", pauses.Fill{Keys: n})
	addPauses(r, t, "Growing, GOMAXPROCS=1", pauses.Fill{Keys: n, Env: []string{"GOMAXPROCS=1"}})
	addPauses(r, t, "Within capacity", pauses.Fill{Keys: n, Capacity: n})
	timed := len(t.Rows) > 0
	measure.LargestAllocation(r, t, measure.Uint64s, pauses.Contenders, n)
	r.Print(t)
	if timed {
		fmt.Fprint(r.Out, pausesNote)
	}
}

// addPauses times one fill of every contender, and adds the rows that are wanted.
func addPauses(r *measure.Run, t *measure.Table, label string, fill pauses.Fill) {
	rows := slices.DeleteFunc(slices.Clone(pauseRows), func(row pauseRow) bool { return !r.Wanted(label + ": " + row.name) })
	if len(rows) == 0 {
		return
	}
	names, figures := make([][]string, len(rows)), make([][]float64, len(rows))
	for c, contender := range pauses.Contenders {
		r.Logf("%s: %s, %s", t.Title, label, contender.Name)
		times, err := fill.Time(contender.Name)
		if err != nil {
			log.Fatal(err)
		}
		for i, row := range rows {
			if seeded := c > 0; seeded || !row.needsSeed {
				names[i], figures[i] = append(names[i], contender.Name), append(figures[i], row.figure(times))
			}
		}
	}
	for i, row := range rows {
		t.Add(label+": "+row.name, measure.Amount, fill.Keys, names[i], figures[i])
	}
}
