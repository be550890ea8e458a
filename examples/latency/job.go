package main

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/aviary/aviary/internal/testkit/replay"
)

// A job tells a new process which table to put under which load.
type job struct {
	Table string
	Load  load
}

// run has new processes do the job.
func (j job) run() (replay.Times, error) {
	text, err := json.Marshal(j)
	if err != nil {
		return replay.Times{}, err
	}
	return replay.Run(string(text))
}

// serve is the other end of run.
func serve(text string) ([]time.Duration, error) {
	var j job
	if err := json.Unmarshal([]byte(text), &j); err != nil {
		return nil, err
	}
	for _, c := range contenders {
		if c.name == j.Table {
			t, err := c.make(j.Load.capacity())
			if err != nil {
				return nil, err
			}
			return j.Load.apply(t), nil
		}
	}
	return nil, fmt.Errorf("there is no table %q", j.Table)
}
