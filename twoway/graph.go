package twoway

import (
	"github.com/aviary/aviary/internal/base/entries"
	"github.com/aviary/aviary/internal/base/epoch"
	"github.com/aviary/aviary/internal/base/inline"
)

// A stage is the life of one graph: a forest of parent pointers whose vertices
// are the chains, and whose arcs are keys, each pointing from the chain that
// holds it to its other chain.
//
// An arc counts only if its chain bears the stage's stamp, so changing the stamp
// empties the graph at once.
type stage struct {
	clock     epoch.Clock
	arcs      int
	length    int // arcs that complete the stage (m in the paper)
	sweepRate int // chains whose old stamps are wiped at a time
}

// arcsPerSweep is the number of arcs from one wiping of old stamps to the next.
// At the defaults, one chain at a time is then enough.
const arcsPerSweep = 8

// fitStage sizes stages for the chains there are.
func (t *table[K, V]) fitStage() {
	n, s := t.layout.Size(), &t.stage
	s.length = max(int(t.stageFraction*float64(n)), 1)
	s.sweepRate = epoch.Rate(n, (s.length+arcsPerSweep-1)/arcsPerSweep)
}

// arc returns the node whose arc leaves chain u, or zero if u is a root.
func (t *table[K, V]) arc(u int) (r entries.Ref) {
	inline.Do1(func() {
		if t.chains.At(u).stamp == t.stage.clock.Now() {
			r = *t.arcs.At(u)
		}
	})
	return r
}

func (t *table[K, V]) setArc(u int, r entries.Ref) {
	inline.Do1(func() { t.chains.At(u).stamp, *t.arcs.At(u) = t.stage.clock.Now(), r })
}

// parent returns the number of the chain that an arc points to (P[u]).
func (t *table[K, V]) parent(arc entries.Ref) int {
	e := t.nodes.At(arc)
	return t.index(e.Hash(), e.Extra.side.other())
}

// link makes a node the arc out of its chain on side s, and moves it to that
// chain unless it has been deleted. It returns the arc that was there.
func (t *table[K, V]) link(r entries.Ref, s side) (displaced entries.Ref) {
	e := t.nodes.At(r)
	u := t.index(e.Hash(), s)
	if e.Extra.side != s && e.Live() {
		t.unlink(t.home(e), r)
		t.push(t.chains.At(u), r, e)
		t.moves++
	}
	e.Extra.side = s
	displaced = t.arc(u)
	t.setArc(u, r)
	return displaced
}

// countArc records that the graph has gained an arc, and ends the stage if that
// completes it. No request may be under way: one that went on in an empty graph
// could link a chain to itself.
func (t *table[K, V]) countArc() {
	s := &t.stage
	if s.arcs%arcsPerSweep == 0 {
		s.clock.Sweep(s.sweepRate, t.layout, func(u int) *epoch.Stamp { return &t.chains.At(u).stamp })
	}
	if s.arcs++; s.arcs >= s.length {
		s.clock.Tick()
		s.arcs = 0
		t.stages++
	}
}
