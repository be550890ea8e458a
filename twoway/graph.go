package twoway

import "github.com/aviary/aviary/internal/entries"

// A stage is the life of one graph: a forest of parent pointers whose vertices
// are the chains, and whose arcs are keys, each pointing from the chain that
// holds it to its other chain.
//
// An arc counts only if its chain bears the stage's stamp, so changing the stamp
// empties the graph at once.
type stage struct {
	stamp  uint8
	arcs   int
	length int // arcs that complete the stage (m in the paper)

	// Old stamps are wiped before they come round again.
	wipeAt, wipeRate int
}

const (
	noStage = 0

	// wipeStages is the most stages that a round of wiping takes, or twice as
	// many while the table grows. Both are well below the 255 stamps.
	wipeStages = 64
)

// fitStage sizes stages for the chains there are.
func (m *Map[K, V]) fitStage() {
	n := m.layout.Size()
	m.stage.length = max(int(m.stageFraction*float64(n)), 1)
	m.stage.wipeRate = n/m.stage.length/wipeStages + 1
}

// arc returns the node whose arc leaves chain u, or zero if u is a root.
func (m *Map[K, V]) arc(u int) entries.Ref {
	if m.chains.At(u).stamp != m.stage.stamp {
		return 0
	}
	return *m.arcs.At(u)
}

func (m *Map[K, V]) setArc(u int, r entries.Ref) {
	m.chains.At(u).stamp = m.stage.stamp
	*m.arcs.At(u) = r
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
		m.push(u, r)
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
	for range s.wipeRate {
		if s.wipeAt = m.layout.Skip(s.wipeAt + 1); s.wipeAt >= m.layout.Size() {
			s.wipeAt = m.layout.Skip(0)
		}
		if c := m.chains.At(s.wipeAt); c.stamp != s.stamp {
			c.stamp = noStage
		}
	}
	if s.arcs++; s.arcs >= s.length {
		s.stamp = max(s.stamp+1, noStage+1)
		s.arcs = 0
		m.stages++
	}
}
