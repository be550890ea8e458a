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
func (t *table[K, V]) split() {
	var budget paged.Budget
	reach := func(lo, hi, size int) bool {
		return t.chains.Reach(lo, hi, size, &budget) && t.arcs.Reach(lo, hi, size, &budget)
	}
	t.fetchHeads()
	if t.layout.Step(t.splitRate, reach, t.splitChain); !t.layout.Growing() {
		t.fitStage()
	}
}

// splitChain deals the nodes of chain i, and its arc, to chains 2i and 2i+1.
func (t *table[K, V]) splitChain(i int) {
	c := t.chains.At(i)
	r, arc := c.head, t.arc(i)
	t.lengths.set(c, 0)
	*c = chain{}
	for r != 0 {
		e := t.nodes.At(r)
		was, child := e.Extra, t.chains.At(t.child(e))
		t.push(child, r, e)
		// A split halves a chain only on average, so thin out one that stays long.
		if child.length > t.shortChain && r != arc && !was.waiting {
			t.enqueue(r, was.side.other())
		}
		r = was.next
	}
	if arc != 0 {
		t.setArc(t.child(t.nodes.At(arc)), arc)
	}
}

// child returns the number of the chain that will hold e once its own has been split.
func (t *table[K, V]) child(e *entries.Entry[K, V, node]) int {
	return t.layout.Target(e.Extra.side.of(e.Hash()))
}

// fetchHeads reads the first node of each chain that is about to be split, so
// that their cache misses overlap. In split each would wait for the last.
func (t *table[K, V]) fetchHeads() {
	next, _ := t.layout.Next()
	for i := max(next+1-t.splitRate, 0); i <= next; i++ {
		if r := t.chains.At(i).head; r != 0 {
			runtime.KeepAlive(t.nodes.At(r).Extra.next)
		}
	}
}
