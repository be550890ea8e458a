package concurrent

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A hold is a writer's lock on a key's stripe, and the key's place in it.
//
// Nothing that is done under a hold can panic but a callback: a key that equals itself can
// be compared with any other. The compiler keeps a struct in registers only if it has at most
// four fields.
type hold struct {
	segment *segment
	hash    uint64
	found   unsafe.Pointer // the key's slot, or nil if it is absent
	slot    uint           // the number of that, or of the one that acquire has reserved
}

// These stand for the number of a slot.
const (
	inOverflow = ^uint(0)
	amongNaNs  = ^uint(1) // the key differs from itself, and no lock is held
)

// find locks the stripe of a key and looks for the slot of which is reports true. It starts
// from t, which c has pointed to during this call.
func (c *core) find(t *table, hash uint64, is func(slot unsafe.Pointer) bool) (h hold) {
	inline.Do3(func() {
		s := t.segmentOf(hash)
		if lock(s.mutex(stripeOf(hash))); s.retired {
			s = c.relock(s, hash)
		}
		h = hold{segment: s, hash: hash, slot: inOverflow}
		tag, b := engine.TagOf(hash), s.First(hash)
		for range 2 {
			for match := s.Load(b).MatchPattern(tag); match != 0; match = match.Rest() {
				if i := b*tags.PerWord + match.First(); is(s.slot(i)) {
					h.found, h.slot = s.slot(i), i
					return
				}
			}
			b = s.Other(b, tag)
		}
		if s.overflow.Load() != nil {
			h.found = s.findInOverflow(hash, is)
		}
	})
	return h
}

// relock trades the lock for a hash in a retired segment for that in a current one.
func (c *core) relock(s *segment, hash uint64) *segment {
	for stripe := stripeOf(hash); s.retired; lock(s.mutex(stripe)) {
		s.mutex(stripe).Unlock()
		s = c.table.Load().segmentOf(hash)
	}
	return s
}

// acquire is find, but if the key is absent it also reserves a slot. The caller
// must fill that or give it back.
func (c *core) acquire(t *table, hash uint64, is func(slot unsafe.Pointer) bool) hold {
	for hopeless := (*segment)(nil); ; t = c.table.Load() {
		h := c.find(t, hash, is)
		if h.found != nil {
			return h
		}
		s, home := h.segment, h.segment.Home(hash)
		b := home / tags.PerWord
		for range 2 {
			if i, ok := s.reserve(b, home); ok {
				h.slot = i
				return h
			}
			b = s.Other(b, engine.TagOf(hash))
		}
		if s == hopeless {
			return h
		}
		// Making room takes other stripes, which would deadlock with this one held.
		if h.release(); !c.makeRoom(s, hash) {
			hopeless = s
		}
	}
}

// seek is find for a key that is to be removed. If the tags alone show that the key is absent
// it takes no lock. If it finds nothing, it holds nothing.
func (c *core) seek(t *table, hash uint64, is func(slot unsafe.Pointer) bool) (h hold) {
	s := t.segmentOf(hash)
	tag, version, b := engine.TagOf(hash), s.version(stripeOf(hash)), s.First(hash)
	v := version.Load() &^ spilled
	step()
	match := s.Load(b).MatchPattern(tag)
	step()
	if match == 0 {
		match = s.Load(s.Other(b, tag)).MatchPattern(tag)
	}
	step()
	if match != 0 || version.Load() != v {
		if h = c.find(t, hash, is); h.found == nil {
			h.release()
		}
	}
	return h
}

// set copies a slot to the place that acquire found, and ends the hold.
func (h hold) set(from unsafe.Pointer) {
	s, stripe := h.segment, stripeOf(h.hash)
	switch {
	case h.slot == amongNaNs:
		s.era.addNaN(from)
		return
	case h.slot == inOverflow:
		h.setInOverflow(from)
	case h.found != nil:
		s.overwrite(h.slot, stripe, from)
	default: // no reader can have seen this slot since the version last changed
		s.store(s.slot(h.slot), from)
		s.retag(h.slot, engine.Reserved, tags.Tag(engine.TagOf(h.hash)))
	}
	if h.found == nil {
		s.counters.of(stripe).Add(added)
	}
	h.release()
}

// remove removes the entry that was found, and ends the hold.
func (h hold) remove() {
	if h.slot == inOverflow {
		h.removeFromOverflow()
	} else {
		h.segment.vacate(h.slot, tags.Tag(engine.TagOf(h.hash)))
	}
	h.segment.counters.of(stripeOf(h.hash)).Add(removed)
	h.release()
}

// abandon ends a hold from acquire with nothing changed, unless it has been zeroed.
func (h *hold) abandon() {
	if h.segment == nil || h.slot == amongNaNs {
		return
	}
	if h.found == nil && h.slot != inOverflow {
		h.segment.retag(h.slot, engine.Reserved, tags.Empty)
	}
	h.release()
}

func (h hold) release() {
	inline.Do1(func() { h.segment.mutex(stripeOf(h.hash)).Unlock() })
}
