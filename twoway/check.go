package twoway

import (
	"errors"
	"fmt"

	"github.com/aviary/aviary/internal/base/entries"
)

// check reports the first broken invariant of each kind.
func (m *Map[K, V]) check() error {
	return errors.Join(m.checkChains(), m.checkGraph(), m.checkQueue())
}

func (m *Map[K, V]) checkChains() error {
	var counted lengths
	total := 0
	for u, c := range m.allChains() {
		var want chain
		for r := c.head; r != 0; r = m.nodes.At(r).Extra.next {
			e := m.nodes.At(r)
			if total++; total > m.nodes.Live() || !e.Live() || m.home(e) != u {
				return fmt.Errorf("node %d does not belong in its chain", r)
			}
			if e.Hash() != entries.Canonical(m.hasher.Hash(e.Key)) {
				return fmt.Errorf("node %d has a stale hash", r)
			}
			want.filter |= mark(e.Hash())
			counted.set(&want, int(want.length)+1)
		}
		if c.filter != want.filter || c.length != want.length {
			return fmt.Errorf("the chain at node %d has a wrong filter or length", c.head)
		}
	}
	if total != m.nodes.Live() || counted != m.lengths {
		return fmt.Errorf("%d nodes are chained and %d live, or their lengths are miscounted", total, m.nodes.Live())
	}
	return nil
}

func (m *Map[K, V]) checkGraph() error {
	arcs := 0
	for u := range m.allChains() {
		arc := m.arc(u)
		if arc == 0 {
			continue
		}
		arcs++
		if m.home(m.nodes.At(arc)) != u {
			return fmt.Errorf("the arc of node %d leaves a chain that does not hold it", arc)
		}
		for depth := 0; arc != 0; depth++ {
			if depth > m.stage.arcs {
				return fmt.Errorf("the arc of node %d is on a cycle", arc)
			}
			arc = m.arc(m.parent(arc))
		}
	}
	if arcs != m.stage.arcs || arcs >= m.stage.length {
		return fmt.Errorf("%d arcs are stored and %d counted, in a stage of %d", arcs, m.stage.arcs, m.stage.length)
	}
	return nil
}

// checkQueue checks that every deleted node is either free or due to be freed.
func (m *Map[K, V]) checkQueue() error {
	q := &m.queue
	retired := 0
	for r := q.cuts; r != 0; r = m.nodes.At(r).Extra.next {
		retired++
	}
	if retired != q.cutting {
		return fmt.Errorf("%d cuts are listed and %d counted", retired, q.cutting)
	}
	for i := range q.waiting {
		r := q.ring[(q.front+i)%queueSize]
		if e := m.nodes.At(r); !e.Extra.waiting {
			return fmt.Errorf("node %d is queued and not marked so", r)
		} else if !e.Live() {
			retired++
		}
	}
	if unfreed := m.nodes.InUse() - m.nodes.Live(); unfreed != retired {
		return fmt.Errorf("%d deleted nodes are in use and %d queued", unfreed, retired)
	}
	return nil
}
