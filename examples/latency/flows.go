package main

import (
	"encoding/binary"
	"iter"
	"maps"
	"time"

	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/replay"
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

// A state is what the router knows of a flow. Its clock ticks once per new flow.
type state struct{ lastSeen, packets uint32 }

// A table is the part of aviary.Dictionary that the load uses.
type table interface {
	Insert(flow, state) (state, bool)
	Delete(flow) (state, bool)
	Len() int
	All() iter.Seq2[flow, state]
}

// builtin does not return old values, which would cost it a second lookup.
type builtin map[flow]state

func (m builtin) Insert(f flow, s state) (_ state, _ bool) { m[f] = s; return }
func (m builtin) Delete(f flow) (_ state, _ bool)          { delete(m, f); return }
func (m builtin) Len() int                                 { return len(m) }
func (m builtin) All() iter.Seq2[flow, state]              { return maps.All(m) }

// seed makes a table do the same work in every process. A real router would
// leave Seed zero, so that no one outside could choose flows that collide.
var seed = hashfn.SeedOf(1)

var contenders = []struct {
	name string
	make func(capacity int) (table, error)
}{
	{"built-in", func(n int) (table, error) { return make(builtin, n), nil }},
	{"cuckoo", func(n int) (table, error) {
		return cuckoo.NewWith[flow, state](cuckoo.Config[flow]{Capacity: n, Seed: seed})
	}},
	{"deamortized", func(n int) (table, error) {
		return deamortized.NewWith[flow, state](deamortized.Config[flow]{Capacity: n, Seed: seed})
	}},
	{"backyard", func(n int) (table, error) {
		return backyard.NewWith[flow, state](backyard.Config[flow]{Capacity: n, Seed: seed})
	}},
}

// expire removes the flows that have not been seen since a time.
func expire(t table, since uint32) {
	for f, s := range t.All() {
		if s.lastSeen < since {
			t.Delete(f)
		}
	}
}

// A load is a sequence of flows that start and expire.
type load struct {
	Flows    int
	Turnover int
	Presize  bool
}

func (l load) inserts() int { return l.Flows * (1 + l.Turnover) }

func (l load) capacity() int {
	if l.Presize {
		return l.Flows
	}
	return 0
}

// apply puts an empty table under the load, and returns the time of each insert.
func (l load) apply(t table) []time.Duration {
	timeout := l.Flows - max(l.Flows/8, 1)
	took, start := replay.Buffer(l.inserts()), time.Now()
	for now := range took {
		if t.Len() == l.Flows {
			expire(t, uint32(now-timeout))
		}
		f := nthFlow(now)
		before := time.Since(start)
		t.Insert(f, state{lastSeen: uint32(now), packets: 1})
		took[now] = time.Since(start) - before
	}
	return took
}
