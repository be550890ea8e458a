package twoway

import (
	"runtime"

	"github.com/aviary/aviary/internal/entries"
	"github.com/aviary/aviary/internal/paged"
)

// splitNodes is the mean number of nodes that an operation sorts into new chains
// while the table doubles. So the doubling is over by the time that the entries
// have grown by a quarter.
const splitNodes = 4

// split takes one operation's share of a doubling. The graph comes through it,
// since splitting a vertex of a forest leaves a forest.
func (m *Map[K, V]) split() {
	var budget paged.Budget
	size := m.layout.Size()
	m.fetchHeads()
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
			was, u := m.nodes.At(r).Extra, m.child(r)
			m.push(u, r)
			// A split halves a chain only on average, so thin out one that stays long.
			if m.chains.At(u).length > m.shortChain && r != arc && !was.waiting {
				m.enqueue(r, was.side.other())
			}
			r = was.next
		}
		if arc != 0 {
			m.setArc(m.child(arc), arc)
		}
		if m.layout.Advance(); !m.layout.Growing() {
			m.fitStage()
			return
		}
	}
}

// fetchHeads reads the first node of each chain that is about to be split, so
// that their cache misses overlap. In split each would wait for the last.
func (m *Map[K, V]) fetchHeads() {
	next, _ := m.layout.Next()
	for i := max(next+1-m.splitRate, 0); i <= next; i++ {
		if r := m.chains.At(i).head; r != 0 {
			runtime.KeepAlive(m.nodes.At(r).Extra.next)
		}
	}
}

// child returns the number of the chain that will hold a node once its own has been split.
func (m *Map[K, V]) child(r entries.Ref) int {
	e := m.nodes.At(r)
	return m.layout.Target(e.Extra.side.of(e.Hash()))
}
