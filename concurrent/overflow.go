package concurrent

import "sync/atomic"

// An overflow area holds the entries for which there was no room although their
// segment is nearly empty. Only a broken hash leads there.
//
// It has a list for each stripe, which only the stripe's holder changes. A node's
// entry never changes, and a node that is unlinked keeps its link, so a reader can
// follow a list with no version to check. An entry stays in the area until it is
// deleted or the segment is replaced.
type overflow[K comparable, V any] [stripes]atomic.Pointer[node[K, V]]

type node[K comparable, V any] struct {
	next atomic.Pointer[node[K, V]]
	hash uint64 // spares most comparisons of keys, and growth a call of the hash
	entry[K, V]
}

// find returns the entry of key, or nil.
func (o *overflow[K, V]) find(hash uint64, key K) *entry[K, V] {
	for n := o[stripeOf(hash)].Load(); n != nil; n = n.next.Load() {
		if step(); n.hash == hash && n.key == key {
			return &n.entry
		}
	}
	return nil
}

// linkTo returns the link that leads to the node of e, which must be there.
func (o *overflow[K, V]) linkTo(hash uint64, e *entry[K, V]) *atomic.Pointer[node[K, V]] {
	link := &o[stripeOf(hash)]
	for &link.Load().entry != e {
		link = &link.Load().next
	}
	return link
}

// overflowed yields the nodes of s. It yields no key twice, because a new one goes
// to the front of its list.
func (s *segment[K, V]) overflowed(yield func(*node[K, V]) bool) {
	area := s.overflow.Load()
	for i := 0; area != nil && i < stripes; i++ {
		for n := area[i].Load(); n != nil; n = n.next.Load() {
			if !yield(n) {
				return
			}
		}
	}
}

// spill adds an entry to the overflow area of s, whose stripe the caller holds.
func (t *table[K, V]) spill(s *segment[K, V], hash uint64, e entry[K, V]) {
	if s.overflow.Load() == nil {
		t.era.overflowed.Store(true)
		s.overflow.CompareAndSwap(nil, new(overflow[K, V]))
	}
	n, first := &node[K, V]{hash: hash, entry: e}, &s.overflow.Load()[stripeOf(hash)]
	if n.next.Store(first.Load()); first.Load() == nil {
		s.bump(stripeOf(hash), spilled)
	}
	first.Store(n)
	step()
}

func (h hold[K, V]) setInOverflow(hash uint64, key K, value V) {
	e := entry[K, V]{value: value, key: key}
	if h.entry == nil {
		h.table.spill(h.segment, hash, e)
		return
	}
	n, link := &node[K, V]{hash: hash, entry: e}, h.segment.overflow.Load().linkTo(hash, h.entry)
	n.next.Store(link.Load().next.Load())
	link.Store(n)
	step()
}

func (h hold[K, V]) removeFromOverflow(hash uint64) {
	area := h.segment.overflow.Load()
	link := area.linkTo(hash, h.entry)
	link.Store(link.Load().next.Load())
	step()
	if area[stripeOf(hash)].Load() == nil {
		h.segment.bump(stripeOf(hash), tick-spilled)
	}
}
