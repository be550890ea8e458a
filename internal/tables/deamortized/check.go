package deamortized

import (
	"fmt"

	"github.com/aviary/aviary/internal/base/tags"
)

// Check reports the first broken invariant.
func (t *Table[K, V]) Check() error {
	var zero K
	stored := 0
	for c := t.nextCell(0); c < t.Cells(); c = t.nextCell(c + 1) {
		e := t.entries.At(c)
		if *t.tags.At(c) == tags.Empty {
			if e.Key != zero {
				return fmt.Errorf("key %v lingers in vacant cell %d", e.Key, c)
			}
			continue
		}
		stored++
		if t.Find(e.Key, t.Hasher.Hash(e.Key)) != e {
			return fmt.Errorf("key %v in cell %d is not found there", e.Key, c)
		}
	}

	q, queued := &t.queue, 0
	for prev, n := link(0), q.front(); n != 0; prev, n = n, q.node(n).next {
		node := q.node(n)
		if queued++; queued > q.len || !node.live || node.prev != prev {
			return fmt.Errorf("the queue's links are broken at node %d", n)
		}
		if hash := t.Hasher.Hash(node.Key); hash != node.hash || t.Find(node.Key, hash) != &node.Entry {
			return fmt.Errorf("key %v in node %d is not found there", node.Key, n)
		}
	}
	switch {
	case queued != q.len || stored+queued != t.len:
		return fmt.Errorf("%d entries are stored and %d queued, but %d and %d counted", stored, queued, t.len-q.len, q.len)
	case queued == 0 && t.walked != 0:
		return fmt.Errorf("a walk of %d moves has no entry in the queue", t.walked)
	}
	return nil
}
