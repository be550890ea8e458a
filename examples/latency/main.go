// Latency runs a router's flow table under load, and charts how long single
// inserts take in the built-in map, deamortized.Map and backyard.Map:
//
//	go run ./examples/latency [-flows n] [-turnover n] [-presize]
//
// The table grows from empty to its full number of flows. Then each new flow
// replaces the oldest.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
)

const (
	maxFlows   = 20_000_000
	maxInserts = 50_000_000 // each has its time recorded
)

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "latency:", err)
		os.Exit(2)
	}
}

func run(args []string, out io.Writer) error {
	var l load
	flags := flag.NewFlagSet("latency", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.IntVar(&l.flows, "flows", 1_000_000, "keep `n` flows in the table")
	flags.IntVar(&l.turnover, "turnover", 1, "once it is full, replace every flow `n` times")
	flags.BoolVar(&l.presize, "presize", false, "make each table with room for all its flows")
	switch err := flags.Parse(args); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintln(out, "usage: latency [flags]")
		flags.SetOutput(out)
		flags.PrintDefaults()
		return nil
	case err != nil:
		return fmt.Errorf("%w; -help lists the flags", err)
	case flags.NArg() > 0:
		return fmt.Errorf("unexpected argument %q; -help lists the flags", flags.Arg(0))
	case l.flows < 1 || l.flows > maxFlows:
		return fmt.Errorf("-flows is %d; it must be from 1 to %d", l.flows, maxFlows)
	case l.turnover < 0 || l.turnover >= maxInserts/l.flows:
		return fmt.Errorf("-turnover is %d; with %d flows it must be from 0 to %d", l.turnover, l.flows, maxInserts/l.flows-1)
	}

	fmt.Fprintf(out, "%d inserts into a table of %d flows\n", l.inserts(), l.flows)
	var results []result
	for _, c := range contenders {
		results = append(results, result{c.name, percentilesOf(l.run(c.make))})
	}
	chart(out, results)
	_, err := fmt.Fprintln(out, "\nTimes include reading the clock. From p99.99 up they mostly show the\nscheduler and the garbage collector, which interrupt any program.")
	return err
}
