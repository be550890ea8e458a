package main

import (
	"fmt"
	"log"

	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/process"
)

func init() { tables["process"] = processTable }

// The rows of each kind of key. One set of processes gives all three.
const (
	processTime  = "Processor time per entry, "
	processRatio = "Peak ÷ the built-in's, "
	processBytes = "Peak bytes per entry, "
)

const processNote = `
Time is user plus system, so the collector counts. A peak is the resident memory of the whole process, and
includes the %.1f MB that this program takes with an empty table.
`

func processTable(r *measure.Run) {
	switch {
	case r.ExactSizes:
	case r.Quick:
		r = r.WithSizes(measure.LogSizes(1_000_000, 2_700_000, 3))
	default:
		r = r.WithSizes(measure.LogSizes(1_000_000, 12_000_000, 6))
	}
	t := &measure.Table{Title: fmt.Sprint("Filling from empty in a new process, to sizes ", r.Sizes)}
	for _, kind := range process.Kinds {
		if !r.Wanted(processTime+kind.Name) && !r.Wanted(processRatio+kind.Name) && !r.Wanted(processBytes+kind.Name) {
			continue
		}
		for _, n := range r.Sizes {
			r.Logf("In a new process: %s, %d entries", kind.Name, n)
			addProcesses(r, t, kind, n)
		}
	}
	r.Print(t)
	if len(t.Rows) > 0 {
		idle := fillProcess(process.Kinds[0], 0, 0)
		fmt.Fprintf(r.Out, processNote, float64(idle.Peak)/1e6)
	}
}

func fillProcess(kind process.Kind, contender, n int) process.Cost {
	cost, err := process.Run(kind.Name, kind.Fills[contender].Contender, n)
	if err != nil {
		log.Fatal(err)
	}
	return cost
}

func addProcesses(r *measure.Run, t *measure.Table, kind process.Kind, n int) {
	peaks := make([][]float64, len(kind.Fills))
	times := r.Interleave(len(kind.Fills), func(c int) float64 {
		cost := fillProcess(kind, c, n)
		peaks[c] = append(peaks[c], float64(cost.Peak)/float64(n))
		return float64(cost.Time) / float64(n)
	})
	var names []string
	var bytes, ratios []float64
	for c, fill := range kind.Fills {
		names, bytes = append(names, fill.Contender), append(bytes, measure.Quantile(peaks[c], 0.5))
		ratios = append(ratios, bytes[c]/bytes[0])
	}
	t.Add(processTime+kind.Name, measure.Nanoseconds, n, names, times)
	if bytes[0] > 0 {
		t.Add(processRatio+kind.Name, measure.Ratio, n, names, ratios)
		t.Add(processBytes+kind.Name, measure.Amount, n, names, bytes)
	}
}
