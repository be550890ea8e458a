// Forest links a large tree in a hard order, and prints the out-degrees and flips
// of orient.Forest beside those of the two simple algorithms that it improves on.
//
//	go run ./examples/forest [-vertices n] [-order name] [-degree d] [-seed s]
package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/aviary/aviary/examples/internal/cli"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/orient"
)

// maxVertices keeps the program within about 2 GiB at the default out-degree.
const maxVertices = 1 << 25

type options struct {
	vertices, degree int
	order            string
	seed             uint64
}

func main() { cli.Main("forest", command) }

func command(args []string, out io.Writer) error {
	var o options
	c := cli.New("forest", "Shows the out-degrees and flips of orient.Forest as it links a large tree, beside those of the\n"+
		"two simple algorithms that it improves on.")
	c.IntVar(&o.vertices, "vertices", 1<<20, "link `n` vertices")
	c.StringVar(&o.order, "order", "binomial", "the order of the edges: "+knownOrders())
	c.IntVar(&o.degree, "degree", 3, "the out-degree that the dancing walk may use")
	c.Uint64Var(&o.seed, "seed", 1, "the seed of the walks and of the random order")
	if err := c.Parse(args, out, func() error { return o.check() }); err != nil {
		return err
	}
	return run(out, o)
}

func knownOrders() string { return strings.Join(slices.Sorted(maps.Keys(orders)), ", ") }

func (o options) check() error {
	switch {
	case o.vertices < 2 || o.vertices > maxVertices:
		return fmt.Errorf("-vertices is %d; it must be from 2 to %d", o.vertices, maxVertices)
	case orders[o.order] == nil:
		return fmt.Errorf("-order is %q; it must be one of %s", o.order, knownOrders())
	}
	_, err := orient.NewForestWith(orient.ForestConfig{OutDegree: o.degree})
	return err
}

func run(out io.Writer, o options) error {
	forest, err := orient.NewForestWith(orient.ForestConfig{Vertices: o.vertices, OutDegree: o.degree, Seed: hashfn.SeedOf(o.seed)})
	if err != nil {
		return err
	}

	lazy, strict := newNeverFlip(o.vertices), newAlwaysFlip(o.vertices)
	for u, v := range orders[o.order](o.vertices, o.seed) {
		if _, err := forest.Link(u, v); err != nil {
			return err
		}
		lazy.link(u, v)
		strict.link(u, v)
	}

	s := forest.Stats()
	w := tabwriter.NewWriter(out, 0, 0, 3, ' ', 0)
	fmt.Fprintf(w, "%d vertices, %d edges in %s order\n\n", s.Vertices, s.Edges, o.order)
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
