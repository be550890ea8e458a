package concurrent

import (
	"sync/atomic"
	"unsafe"
)

// An overflow area holds the entries for which there was no room although their
// segment is nearly empty. Only a broken hash leads there.
//
// It has a list for each lock, which only its holder changes. A node's
// entry never changes, and a node that is unlinked keeps its link, so a reader can
// follow a list with no version to check. An entry stays in the area until it is
// deleted or the segment is replaced.
type overflow [stripes]atomic.Pointer[node]

type node struct {
	next atomic.Pointer[node]
	slot unsafe.Pointer
	hash uint64 // or, among NaNs, the length of the list from here on
}

// list returns the link to the first node of a stripe, or nil if s has no overflow area.
func (s *segment) list(stripe uint) *atomic.Pointer[node] {
	if area := s.overflow.Load(); area != nil {
		return &area[stripe&uint(s.stripeMask)]
	}
	return nil
}

// nodes yields the list that has a stripe's nodes. It yields no key twice, because a new one goes
// to the front.
func (s *segment) nodes(stripe uint, yield func(*node) bool) bool {
	for link := s.list(stripe); link != nil; {
		n := link.Load()
		if step(); n == nil {
			break
		}
		if !yield(n) {
			return false
		}
		link = &n.next
	}
	return true
}

// overflowed yields all the nodes of s.
func (s *segment) overflowed(yield func(*node) bool) {
	for stripe := uint(0); s.overflow.Load() != nil && stripe <= uint(s.stripeMask) && s.nodes(stripe, yield); stripe++ {
	}
}

// findInOverflow returns the slot of a node with a hash, for which is reports true, or nil.
func (s *segment) findInOverflow(hash uint64, is func(slot unsafe.Pointer) bool) (found unsafe.Pointer) {
	s.nodes(stripeOf(hash), func(n *node) bool {
		if n.hash == hash && is(n.slot) {
			found = n.slot
		}
		return found == nil
	})
	return found
}

// spill adds a copy of a slot to the overflow area of s, whose stripe the caller holds.
func (s *segment) spill(hash uint64, slot unsafe.Pointer) {
	if s.overflow.Load() == nil {
		s.era.overflowed.Store(true)
		s.overflow.CompareAndSwap(nil, new(overflow))
	}
	n, first := &node{hash: hash, slot: s.era.clone(slot)}, s.list(stripeOf(hash))
	if n.next.Store(first.Load()); first.Load() == nil {
		s.bump(stripeOf(hash), spilled)
	}
	first.Store(n)
	step()
}

// link returns the link to the node that h has found.
func (h hold) link() *atomic.Pointer[node] {
	link := h.segment.list(stripeOf(h.hash))
	for link.Load().slot != h.found {
		link = &link.Load().next
	}
	return link
}

func (h hold) setInOverflow(from unsafe.Pointer) {
	if h.found == nil {
		h.segment.spill(h.hash, from)
		return
	}
	n, link := &node{hash: h.hash, slot: h.segment.era.clone(from)}, h.link()
	n.next.Store(link.Load().next.Load())
	link.Store(n)
	step()
}

func (h hold) removeFromOverflow() {
	link := h.link()
	link.Store(link.Load().next.Load())
	step()
	if h.segment.list(stripeOf(h.hash)).Load() == nil {
		h.segment.bump(stripeOf(h.hash), tick-spilled)
	}
}

// addNaN adds a copy of a slot whose key differs from itself.
func (e *era) addNaN(slot unsafe.Pointer) {
	for n := (&node{slot: e.clone(slot)}); ; {
		first := e.nans.Load()
		n.next.Store(first)
		if n.hash = uint64(first.count() + 1); e.nans.CompareAndSwap(first, n) {
			return
		}
	}
}

// count returns the length of a list of NaNs.
func (n *node) count() int {
	if n == nil {
		return 0
	}
	return int(n.hash)
}
