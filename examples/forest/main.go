// Forest links a large tree in a hard order, and prints the out-degrees and flips
// of orient.Forest beside those of the two simple algorithms that it improves on.
//
//	go run ./examples/forest [-vertices n] [-order name] [-degree d] [-seed s]
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/orient"
)

// maxVertices keeps the program within about 2 GiB at the default out-degree.
const maxVertices = 1 << 25

func main() {
	if err := run(os.Args[1:], os.Stdout, os.Stderr); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "forest:", err)
		os.Exit(2)
	}
}

func run(args []string, stdout, stderr io.Writer) error {
	known := strings.Join(slices.Sorted(maps.Keys(orders)), ", ")
	flags := flag.NewFlagSet("forest", flag.ContinueOnError)
	flags.SetOutput(stderr)
	n := flags.Int("vertices", 1<<20, "link `n` vertices")
	name := flags.String("order", "binomial", "the order of the edges: "+known)
	degree := flags.Int("degree", 3, "the out-degree that the dancing walk may use")
	seed := flags.Uint64("seed", 1, "the seed of the walks and of the random order")
	switch err := flags.Parse(args); {
	case err != nil:
		return err
	case flags.NArg() > 0:
		return fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case *n < 2 || *n > maxVertices:
		return fmt.Errorf("-vertices is %d; it must be from 2 to %d", *n, maxVertices)
	case orders[*name] == nil:
		return fmt.Errorf("-order is %q; it must be one of %s", *name, known)
	}

	forest, err := orient.NewForestWith(orient.ForestConfig{Vertices: *n, OutDegree: *degree, Seed: hashfn.SeedOf(*seed)})
	if err != nil {
		return err
	}
	lazy, strict := newNeverFlip(*n), newAlwaysFlip(*n)
	for u, v := range orders[*name](*n, *seed) {
		if _, err := forest.Link(u, v); err != nil {
			return err
		}
		lazy.link(u, v)
		strict.link(u, v)
	}

	s := forest.Stats()
	w := tabwriter.NewWriter(stdout, 0, 0, 3, ' ', 0)
	fmt.Fprintf(w, "%d vertices, %d edges in %s order\n\n", s.Vertices, s.Edges, *name)
	fmt.Fprintln(w, "algorithm\tout-degree\tmost flips\tflips a link")
	row := func(name string, degree, most, flips int) {
		fmt.Fprintf(w, "%s\t%d\t%d\t%.3f\n", name, degree, most, float64(flips)/float64(s.Edges))
	}
	row("never flip", int(slices.Max(lazy.degree)), 0, 0)
	row("flip to the root", 1, strict.mostFlips, strict.flips)
	row("dancing walk", outDegree(forest), s.MostFlips, s.Flips)
	fmt.Fprintf(w, "\nwalks of up to %d steps: %d volunteers, %d retries, %d fallbacks\n", s.WalkLength, s.Volunteers, s.Retries, s.Fallbacks)
	return w.Flush()
}

// outDegree returns the most edges that leave any vertex.
func outDegree(f *orient.Forest) (most int) {
	for v := range f.Stats().Vertices {
		degree := 0
		for range f.Out(v) {
			degree++
		}
		most = max(most, degree)
	}
	return most
}
