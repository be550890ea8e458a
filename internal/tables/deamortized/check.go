package deamortized

import (
	"errors"
	"fmt"
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/tags"
)

// Vacant reports whether an entry is zero.
func (typ *Type) Vacant(entry unsafe.Pointer) bool {
	return reflect.NewAt(typ.Entry, entry).Elem().IsZero()
}

// Check reports the first broken invariant. The function find looks up an entry's key.
func (t *Table) Check(find func(entry unsafe.Pointer) unsafe.Pointer) error {
	stored := 0
	for c := t.nextCell(0); c < t.Cells(); c = t.nextCell(c + 1) {
		e := t.entries.At(c)
		if *t.tags.At(c) == tags.Empty {
			if !t.Type.Vacant(e) {
				return fmt.Errorf("an entry lingers in vacant cell %d", c)
			}
			continue
		}
		stored++
		if find(e) != e {
			return fmt.Errorf("the key in cell %d is not found there", c)
		}
	}

	q, queued := &t.queue, 0
	if t.holding || !t.Type.Vacant(q.entry(0)) {
		return errors.New("an entry is left in hand")
	}
	for prev, n := link(0), q.front(); n != 0; prev, n = n, q.node(n).next {
		node := q.node(n)
		if queued++; queued > q.len || !node.live || node.prev != prev {
			return fmt.Errorf("the queue's links are broken at node %d", n)
		}
		if e := q.entry(n); t.HashOf(e) != node.hash || !q.mayHave(node.hash) || find(e) != e {
			return fmt.Errorf("the key in node %d is not found there", n)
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
