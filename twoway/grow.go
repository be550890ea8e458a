package twoway

import (
	"runtime"

	"github.com/aviary/aviary/internal/base/entries"
	"github.com/aviary/aviary/internal/base/paged"
)

// splitNodes is the mean number of nodes that an operation sorts into new chains
// while the table doubles. So the doubling is over by the time that the entries
// have grown by a quarter.
const splitNodes = 4

// split takes one operation's share of a doubling. The graph comes through it,
// since splitting a vertex of a forest leaves a forest.
func (m *Map[K, V]) split() {
	var budget paged.Budget
	reach := func(lo, hi, size int) bool {
		return m.chains.Reach(lo, hi, size, &budget) && m.arcs.Reach(lo, hi, size, &budget)
	}
	m.fetchHeads()
	if m.layout.Step(m.splitRate, reach, m.splitChain); !m.layout.Growing() {
		m.fitStage()
	}
}

// splitChain deals the nodes of chain i, and its arc, to chains 2i and 2i+1.
func (m *Map[K, V]) splitChain(i int) {
	c := m.chains.At(i)
	r, arc := c.head, m.arc(i)
	m.lengths.set(c, 0)
	*c = chain{}
	for r != 0 {
		e := m.nodes.At(r)
		was, child := e.Extra, m.chains.At(m.child(e))
		m.push(child, r, e)
		// A split halves a chain only on average, so thin out one that stays long.
		if child.length > m.shortChain && r != arc && !was.waiting {
			m.enqueue(r, was.side.other())
		}
		r = was.next
	}
	if arc != 0 {
		m.setArc(m.child(m.nodes.At(arc)), arc)
	}
}

// child returns the number of the chain that will hold e once its own has been split.
func (m *Map[K, V]) child(e *entries.Entry[K, V, node]) int {
	return m.layout.Target(e.Extra.side.of(e.Hash()))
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
