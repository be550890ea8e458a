package twoway

import (
	"github.com/aviary/aviary/internal/entries"
	"github.com/aviary/aviary/internal/paged"
)

// splitNodes is the mean number of nodes that an operation sorts into new chains
// while the table doubles. So the doubling is over by the time that the entries
// have grown by an eighth, and the sweep that follows has the rest to finish in.
const splitNodes = 8

// split takes one operation's share of a doubling. The graph comes through it,
// since splitting a vertex of a forest leaves a forest.
func (m *Map[K, V]) split() {
	var budget paged.Budget
	size := m.layout.Size()
	for range m.splitRate {
		i, _ := m.layout.Next()
		if !m.chains.Reach(2*i, 2*i+2, size, &budget) || !m.arcs.Reach(2*i, 2*i+2, size, &budget) {
			return
		}
		c := m.chains.At(i)
		r, arc := c.head, m.arc(i)
		m.lengths.set(c, 0)
		*c = chain{}
		for r != 0 {
			next := m.nodes.At(r).Extra.next
			m.push(m.child(r), r)
			r = next
		}
		if arc != 0 {
			m.setArc(m.child(arc), arc)
		}
		if m.layout.Advance(); !m.layout.Growing() {
			m.fitStage()
			m.refresh = refresh{owed: m.nodes.Top()}
			return
		}
	}
}

// child returns the number of the chain that will hold a node once its own has been split.
func (m *Map[K, V]) child(r entries.Ref) int {
	e := m.nodes.At(r)
	return m.layout.Target(e.Extra.side.of(e.Hash()))
}
