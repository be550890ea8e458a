package main

import (
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/aviary/aviary/bench/buildcost"
	"github.com/aviary/aviary/bench/measure"
)

func init() { tables["build"] = buildTable }

const buildNote = `
Lower is better. Times are the processor's, for one package whose imports are already built. The ten types
have a hundred calls; the importer only imports a struct that hides one table. Code is what the ten add to
a program that has one, and Lookup is a function that looks up one string.
`

// buildTable has a row for each kind of table. It measures the library's source
// on disk, which need not be the one that this program was built from.
func buildTable(r *measure.Run) {
	if !slices.ContainsFunc(buildcost.Subjects, func(s buildcost.Subject) bool { return r.Wanted(s.Name) }) {
		return
	}
	subjects := slices.DeleteFunc(slices.Clone(buildcost.Subjects), func(s buildcost.Subject) bool {
		return !r.Wanted(s.Name) && s != buildcost.Baseline
	})
	lines, err := buildLines(r, subjects)
	if err != nil {
		log.Fatal(err)
	}
	measure.Markdown(r.Out, "The cost to a build", lines)
	fmt.Fprint(r.Out, buildNote)
}

func buildLines(r *measure.Run, subjects []buildcost.Subject) ([][]string, error) {
	dir, err := os.MkdirTemp("", "buildcost")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	m, err := buildcost.New(dir, subjects)
	if err != nil {
		return nil, err
	}
	seconds := func(pkg string) []float64 {
		return r.Interleave(len(subjects), func(i int) float64 {
			if err != nil {
				return 0
			}
			r.Logf("Compiling: %s, %s", subjects[i].Name, pkg)
			took, failure := m.Compile(subjects[i], pkg)
			err = failure
			return took.Seconds()
		})
	}
	ten, importer := seconds(buildcost.Ten), seconds(buildcost.Importer)
	if err != nil {
		return nil, err
	}

	base, over := slices.Index(subjects, buildcost.Baseline), "÷ "+buildcost.Baseline.Name
	lines := [][]string{{"", "Ten types", over, "Importer", over, "Code", "Lookup"}}
	for i, s := range subjects {
		r.Logf("Linking: %s", s.Name)
		code, lookup, err := m.Code(s)
		if err != nil {
			return nil, err
		}
		lines = append(lines, []string{
			s.Name,
			fmt.Sprintf("%.2f s", ten[i]), fmt.Sprintf("%.1f", ten[i]/ten[base]),
			fmt.Sprintf("%.2f s", importer[i]), fmt.Sprintf("%.1f", importer[i]/importer[base]),
			fmt.Sprintf("%d KiB", code/1024), fmt.Sprintf("%d B", lookup),
		})
	}
	return lines, nil
}
