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
func (m *Map[K, V]) fitStage() {
	n, s := m.layout.Size(), &m.stage
	s.length = max(int(m.stageFraction*float64(n)), 1)
	s.sweepRate = epoch.Rate(n, (s.length+arcsPerSweep-1)/arcsPerSweep)
}

// arc returns the node whose arc leaves chain u, or zero if u is a root.
func (m *Map[K, V]) arc(u int) (r entries.Ref) {
	inline.Do1(func() {
		if m.chains.At(u).stamp == m.stage.clock.Now() {
			r = *m.arcs.At(u)
		}
	})
	return r
}

func (m *Map[K, V]) setArc(u int, r entries.Ref) {
	inline.Do1(func() { m.chains.At(u).stamp, *m.arcs.At(u) = m.stage.clock.Now(), r })
}

// parent returns the number of the chain that an arc points to (P[u]).
func (m *Map[K, V]) parent(arc entries.Ref) int {
	e := m.nodes.At(arc)
	return m.index(e.Hash(), e.Extra.side.other())
}

// link makes a node the arc out of its chain on side s, and moves it to that
// chain unless it has been deleted. It returns the arc that was there.
func (m *Map[K, V]) link(r entries.Ref, s side) (displaced entries.Ref) {
	e := m.nodes.At(r)
	u := m.index(e.Hash(), s)
	if e.Extra.side != s && e.Live() {
		m.unlink(m.home(e), r)
		m.push(m.chains.At(u), r, e)
		m.moves++
	}
	e.Extra.side = s
	displaced = m.arc(u)
	m.setArc(u, r)
	return displaced
}

// countArc records that the graph has gained an arc, and ends the stage if that
// completes it. No request may be under way: one that went on in an empty graph
// could link a chain to itself.
func (m *Map[K, V]) countArc() {
	s := &m.stage
	if s.arcs%arcsPerSweep == 0 {
		s.clock.Sweep(s.sweepRate, m.layout, func(u int) *epoch.Stamp { return &m.chains.At(u).stamp })
	}
	if s.arcs++; s.arcs >= s.length {
		s.clock.Tick()
		s.arcs = 0
		m.stages++
	}
}
