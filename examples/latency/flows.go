package main

import (
	"encoding/binary"
	"runtime"
	"time"

	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/deamortized"
)

// A flow identifies one connection.
type flow struct {
	source, destination         [4]byte
	sourcePort, destinationPort uint16
}

// nthFlow returns a different flow for each n: clients in 10.0.0.0/8, sixteen
// ports each, that talk to one server.
func nthFlow(n int) flow {
	f := flow{destination: [4]byte{192, 0, 2, 1}, sourcePort: uint16(49152 + n%16), destinationPort: 443}
	binary.BigEndian.PutUint32(f.source[:], uint32(10<<24+n/16))
	return f
}

type counters struct{ packets, bytes uint32 }

// A table is the part of aviary.Dictionary that the load uses.
type table interface {
	Insert(flow, counters) (counters, bool)
	Delete(flow) (counters, bool)
}

// builtin does not return old values, which would cost it a second lookup.
type builtin map[flow]counters

func (m builtin) Insert(f flow, c counters) (_ counters, _ bool) { m[f] = c; return }
func (m builtin) Delete(f flow) (_ counters, _ bool)             { delete(m, f); return }

var contenders = []struct {
	name string
	make func(capacity int) table
}{
	{"built-in", func(n int) table { return make(builtin, n) }},
	{"deamortized", func(n int) table { return deamortized.New[flow, counters](n) }},
	{"backyard", func(n int) table { return backyard.New[flow, counters](n) }},
}

// A load is a sequence of flows that start and end.
type load struct {
	flows    int
	turnover int
	presize  bool
}

func (l load) inserts() int { return l.flows * (1 + l.turnover) }

// run puts a new table under the load, and returns the time of each insert.
func (l load) run(newTable func(capacity int) table) []time.Duration {
	took := make([]time.Duration, l.inserts())
	runtime.GC() // so that no table pays for the last one's garbage
	capacity := 0
	if l.presize {
		capacity = l.flows
	}
	t, start := newTable(capacity), time.Now()
	for n := range took {
		if n >= l.flows {
			t.Delete(nthFlow(n - l.flows))
		}
		f := nthFlow(n)
		before := time.Since(start)
		t.Insert(f, counters{packets: 1, bytes: 60})
		took[n] = time.Since(start) - before
	}
	return took
}
