// Package pauses times the single inserts that fill a table in a new process.
package pauses

import (
	"fmt"
	"time"

	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/realkeys"
	"github.com/aviary/aviary/internal/testkit/replay"
	"github.com/aviary/aviary/twoway"
)

type table = driver.Driver[uint64, uint64]

var seed = hashfn.SeedOf(1)

// Contenders are the tables that a Fill can name. All but the first are seeded,
// and so do the same work in every process.
var Contenders = []measure.Contender[uint64, uint64]{
	measure.Builtin[uint64, uint64](),
	{Name: "cuckoo", New: func(n int) table {
		return driver.Cuckoo(measure.Must(cuckoo.NewWith[uint64, uint64](cuckoo.Config[uint64]{Capacity: n, Seed: seed})))
	}},
	{Name: "deamortized", New: func(n int) table {
		return driver.Deamortized(measure.Must(deamortized.NewWith[uint64, uint64](deamortized.Config[uint64]{Capacity: n, Seed: seed})))
	}},
	{Name: "backyard", New: func(n int) table {
		return driver.Backyard(measure.Must(backyard.NewWith[uint64, uint64](backyard.Config[uint64]{Capacity: n, Seed: seed})))
	}},
	{Name: "backyard.Set", New: func(n int) table {
		return driver.BackyardSet[uint64, uint64](measure.Must(backyard.NewSetWith[uint64](backyard.SetConfig{Capacity: n, Seed: seed})))
	}},
	{Name: "twoway", New: func(n int) table {
		return driver.Twoway(measure.Must(twoway.NewWith[uint64, uint64](twoway.Config[uint64]{Capacity: n, Seed: seed})))
	}},
}

// A Fill inserts random keys into a new table.
type Fill struct {
	Keys     int
	Capacity int
	Env      []string // added to the environment of each process
}

// Time does the fill for the contender of that name, in new processes.
func (f Fill) Time(name string) (replay.Times, error) {
	return replay.Run(fmt.Sprintf("%q %d %d", name, f.Keys, f.Capacity), f.Env...)
}

// Serve must come first in the main of a program that calls Time.
func Serve() { replay.Serve(serve) }

func serve(job string) ([]time.Duration, error) {
	var name string
	var f Fill
	if _, err := fmt.Sscanf(job, "%q %d %d", &name, &f.Keys, &f.Capacity); err != nil {
		return nil, err
	}
	for _, c := range Contenders {
		if c.Name == name {
			return f.do(c), nil
		}
	}
	return nil, fmt.Errorf("there is no contender %q", name)
}

// do leaves no garbage before the fill, since the table would be given that
// memory already mapped.
func (f Fill) do(c measure.Contender[uint64, uint64]) []time.Duration {
	keys, took := make([]uint64, f.Keys), replay.Buffer(f.Keys)
	for i := range keys {
		keys[i] = realkeys.Random(i)
	}
	d := c.New(f.Capacity)
	d.TimeFill(keys, took)
	measure.Expect("Len of "+c.Name, d.Len(), len(keys))
	return took
}
