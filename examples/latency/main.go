// Latency runs a router's flow table under load, and charts how long single
// inserts take in the built-in map, cuckoo.Map, deamortized.Map and backyard.Map:
//
//	go run ./examples/latency [-flows n] [-turnover n] [-presize]
//
// The table grows from empty to its full number of flows. From then on, whenever
// it is full, a loop over All expires the oldest eighth to make room.
//
// Each table is run in three new processes, since a process that has already
// grown a table is spared the page faults that a real one takes.
package main

import (
	"fmt"
	"io"

	"github.com/aviary/aviary/examples/internal/cli"
	"github.com/aviary/aviary/internal/testkit/replay"
)

const (
	maxFlows   = 20_000_000
	maxInserts = 50_000_000 // each has its time recorded
)

func main() {
	replay.Serve(serve)
	cli.Main("latency", command)
}

func command(args []string, out io.Writer) error {
	var l load
	c := cli.New("latency", "Shows how long single inserts into a flow table take in a new process, in the built-in map,\n"+
		"cuckoo.Map, deamortized.Map and backyard.Map.")
	c.IntVar(&l.Flows, "flows", 1_000_000, "keep `n` flows in the table")
	c.IntVar(&l.Turnover, "turnover", 1, "once it is full, replace every flow `n` times")
	c.BoolVar(&l.Presize, "presize", false, "make each table with room for all its flows")
	if err := c.Parse(args, out, func() error { return l.check() }); err != nil {
		return err
	}
	return run(out, l)
}

func (l load) check() error {
	switch {
	case l.Flows < 1 || l.Flows > maxFlows:
		return fmt.Errorf("-flows is %d; it must be from 1 to %d", l.Flows, maxFlows)
	case l.Turnover < 0 || l.Turnover >= maxInserts/l.Flows:
		return fmt.Errorf("-turnover is %d; with %d flows it must be from 0 to %d", l.Turnover, l.Flows, maxInserts/l.Flows-1)
	}
	return nil
}

func run(out io.Writer, l load) error {
	fmt.Fprintf(out, "%d inserts into a table of %d flows, in each of %d new processes\n", l.inserts(), l.Flows, replay.Processes)
	var results []result
	for _, c := range contenders {
		times, err := job{c.name, l}.run()
		if err != nil {
			return fmt.Errorf("measuring %s: %w", c.name, err)
		}
		results = append(results, result{c.name, times})
	}
	chart(out, results)
	_, err := fmt.Fprint(out, advice)
	return err
}

const advice = `
"best" gives each insert its best time of the three, which removes the machine's
interruptions. "single" is what one process saw, interruptions included. The
built-in map cannot be seeded, so its pauses fall on different inserts each time
and "best" removes them too: judge it by "single". Times include reading the clock.
`
