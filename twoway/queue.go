package twoway

import (
	"runtime"

	"github.com/aviary/aviary/internal/base/entries"
	"github.com/aviary/aviary/internal/base/epoch"
)

// queueSize is over twice the longest queue that the defaults have given. A
// key that finds the queue full is still in a chain, so a queue that
// cannot keep up costs balance, and neither memory nor time.
const queueSize = 64

// A queue holds the changes that the graph has yet to undergo (Q in the paper).
type queue struct {
	current request

	// The nodes that wait for an arc, in a ring.
	ring           [queueSize]entries.Ref
	front, waiting uint

	// The deleted nodes whose arcs wait to be cut, linked by next.
	cuts    entries.Ref
	cutting int
}

// A request is the adding of one arc, between steps. It climbs from both ends of
// the arc to their roots. If those differ, it links the arc, which displaces the
// next on the path to the first root, and so on until the path is reversed.
type request struct {
	node    entries.Ref // to be linked next; zero if no request is under way
	side    side        // the chain that node is to lie in
	linking bool        // the roots are known to differ
	roots   [2]int      // how far each climb has come
}

func (q *queue) length() int {
	return int(min(q.current.node, 1)) + int(q.waiting) + q.cutting
}

// idle reports whether the length is zero.
func (q *queue) idle() bool { return q.current.node|q.cuts == 0 && q.waiting == 0 }

// enqueue asks for an arc for a node that has none, out of its chain on side s.
func (t *table[K, V]) enqueue(r entries.Ref, s side) {
	q := &t.queue
	if q.waiting == queueSize {
		t.skipped++
		return
	}
	q.ring[(q.front+q.waiting)%queueSize] = r
	q.waiting++
	n := &t.nodes.At(r).Extra
	n.waiting, n.bound = true, s
}

// release frees a deleted node, now or when the graph can spare it. To cut an arc
// in the middle of a request would leave its two climbs at different roots of
// what is still one tree, and the request would then close a cycle.
func (t *table[K, V]) release(r entries.Ref) {
	q := &t.queue
	switch e := t.nodes.At(r); {
	case e.Extra.waiting: // freed when it reaches the front
	case r == q.current.node || r == t.arc(t.home(e)):
		e.Extra.next, q.cuts = q.cuts, r
		q.cutting++
	default:
		t.nodes.Free(r)
	}
}

// work is the loop of the paper's ConstantInsert, and takes up to limit steps.
// Whatever changes the graph other than a request does so between two requests.
func (t *table[K, V]) work(limit int) {
	q := &t.queue
	split := t.layout.Growing()
	for range limit {
		if split && q.current.node == 0 {
			t.split()
			split = false
		}
		switch {
		case q.current.node != 0:
			t.advance()
		case q.cuts != 0:
			t.cut()
		case q.waiting != 0:
			t.dequeue()
		case t.refresh.owed != 0:
			t.refreshNext()
		default:
			return
		}
		t.steps++
	}
}

// dequeue takes the first step for the node at the front of the ring.
func (t *table[K, V]) dequeue() {
	q := &t.queue
	r := q.ring[q.front%queueSize]
	q.front++
	q.waiting--
	if e := t.nodes.At(r); e.Live() {
		e.Extra.waiting = false
		t.begin(r, e.Hash(), e.Extra.bound)
	} else {
		t.nodes.Free(r)
	}
}

// begin takes the first step of a request to link a node on side s.
func (t *table[K, V]) begin(r entries.Ref, hash uint64, s side) {
	q := &t.queue.current
	q.node, q.side, q.linking = r, s, false
	q.roots[0], q.roots[1] = t.index(hash, s), t.index(hash, s.other())
	t.advance()
}

// advance takes one step of the request under way.
func (t *table[K, V]) advance() {
	q := &t.queue.current
	if !q.linking {
		for i := range q.roots {
			if arc := t.arc(q.roots[i]); arc != 0 {
				q.roots[i] = t.parent(arc)
				runtime.KeepAlive(*t.arcs.At(q.roots[i])) // overlaps the next step's two cache misses
				return
			}
		}
		if q.roots[0] == q.roots[1] {
			q.node = 0 // the arc would close a cycle, so the key stays where it is
			return
		}
		q.linking = true
	}
	if q.node = t.link(q.node, q.side); q.node != 0 {
		q.side = t.nodes.At(q.node).Extra.side.other()
	} else {
		t.countArc()
	}
}

// cut removes the arc of one deleted node, if the graph still has it.
func (t *table[K, V]) cut() {
	q := &t.queue
	r := q.cuts
	e := t.nodes.At(r)
	q.cuts = e.Extra.next
	q.cutting--
	if u := t.home(e); t.arc(u) == r {
		t.chains.At(u).stamp = epoch.None
		t.stage.arcs--
	}
	t.nodes.Free(r)
}
