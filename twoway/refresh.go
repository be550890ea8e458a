package twoway

import "github.com/aviary/aviary/internal/base/entries"

// A refresh is a sweep that brings the keys of finished stages into the current
// one, using steps that the queue has no need of.
//
// A chain holds about one key from each stage. Deletion leaves a few keys from
// each of ever more stages, and left alone the chains would drift toward those of
// a table with one choice. So each Delete owes the sweep one node.
//
// The sweep passes over keys in short chains, which is most of them. That leaves
// a chain at most shortChain keys older than the last round.
type refresh struct {
	next entries.Ref // descends, so that new nodes do not prolong a round
	owed entries.Ref // the number of nodes to visit, at most a round
}

// refreshNext takes the first step for the sweep's next node. The queue is empty.
func (t *table[K, V]) refreshNext() {
	f := &t.refresh
	if f.next == 0 {
		f.next = t.nodes.Top()
	}
	r := f.next
	f.next--
	f.owed--

	e := t.nodes.At(r)
	if !e.Live() {
		return
	}
	if u := t.home(e); t.chains.At(u).length <= t.shortChain || t.arc(u) == r {
		return
	}
	// An arc may start at either end, so let it even the chains out. A tie goes
	// to the chain that lookups try first.
	rivals := [2]uint8{t.chains.At(t.index(e.Hash(), first)).length, t.chains.At(t.index(e.Hash(), second)).length}
	rivals[e.Extra.side]--
	s := first
	if rivals[second] < rivals[first] {
		s = second
	}
	t.begin(r, e.Hash(), s)
}
