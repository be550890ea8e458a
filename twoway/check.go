package twoway

import (
	"errors"
	"fmt"

	"github.com/aviary/aviary/internal/base/entries"
)

// check reports the first broken invariant of each kind.
func (t *table[K, V]) check() error {
	return errors.Join(t.checkChains(), t.checkGraph(), t.checkQueue())
}

func (t *table[K, V]) checkChains() error {
	var counted lengths
	total := 0
	for u, c := range t.allChains() {
		var want chain
		for r := c.head; r != 0; r = t.nodes.At(r).Extra.next {
			e := t.nodes.At(r)
			if total++; total > t.nodes.Live() || !e.Live() || t.home(e) != u {
				return fmt.Errorf("node %d does not belong in its chain", r)
			}
			if e.Hash() != entries.Canonical(t.hasher.Hash(e.Key)) {
				return fmt.Errorf("node %d has a stale hash", r)
			}
			want.filter |= mark(e.Hash())
			counted.set(&want, int(want.length)+1)
		}
		if c.filter != want.filter || c.length != want.length {
			return fmt.Errorf("the chain at node %d has a wrong filter or length", c.head)
		}
	}
	if total != t.nodes.Live() || counted != t.lengths {
		return fmt.Errorf("%d nodes are chained and %d live, or their lengths are miscounted", total, t.nodes.Live())
	}
	return nil
}

func (t *table[K, V]) checkGraph() error {
	arcs := 0
	for u := range t.allChains() {
		arc := t.arc(u)
		if arc == 0 {
			continue
		}
		arcs++
		if t.home(t.nodes.At(arc)) != u {
			return fmt.Errorf("the arc of node %d leaves a chain that does not hold it", arc)
		}
		for depth := 0; arc != 0; depth++ {
			if depth > t.stage.arcs {
				return fmt.Errorf("the arc of node %d is on a cycle", arc)
			}
			arc = t.arc(t.parent(arc))
		}
	}
	if arcs != t.stage.arcs || arcs >= t.stage.length {
		return fmt.Errorf("%d arcs are stored and %d counted, in a stage of %d", arcs, t.stage.arcs, t.stage.length)
	}
	return nil
}

// checkQueue checks that every deleted node is either free or due to be freed.
func (t *table[K, V]) checkQueue() error {
	q := &t.queue
	retired := 0
	for r := q.cuts; r != 0; r = t.nodes.At(r).Extra.next {
		retired++
	}
	if retired != q.cutting {
		return fmt.Errorf("%d cuts are listed and %d counted", retired, q.cutting)
	}
	for i := range q.waiting {
		r := q.ring[(q.front+i)%queueSize]
		if e := t.nodes.At(r); !e.Extra.waiting {
			return fmt.Errorf("node %d is queued and not marked so", r)
		} else if !e.Live() {
			retired++
		}
	}
	if unfreed := t.nodes.InUse() - t.nodes.Live(); unfreed != retired {
		return fmt.Errorf("%d deleted nodes are in use and %d queued", unfreed, retired)
	}
	return nil
}
