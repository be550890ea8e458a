package concurrent

import (
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// makeRoom is for a key whose buckets in s were both full. It moves entries or grows
// the segment, and the caller, who must hold no stripe, then tries again. It reports
// false if neither would help, and the key belongs in the overflow area.
//
//go:noinline
func (c *core) makeRoom(s *segment, hash uint64) bool {
	if c.table.Load().cramped(s) {
		c.grow(s, hash)
		return true
	}
	var p engine.Path
	if moves := s.SearchShared(hash, &p); moves > 0 {
		// Each move is right by itself, so a stale path wastes work and does no harm.
		for n := 0; n < moves && s.move(p[n+1]); n++ {
		}
		return true
	}
	if s.Sparse(uint(s.occupied())) {
		return false
	}
	c.grow(s, hash)
	return true
}

// move sends the entry in a slot, whichever it now is, to its other bucket. It
// reports whether the slot was left vacant.
func (s *segment) move(from uint) bool {
	b := from / tags.PerWord
	tag := s.Load(b).At(from)
	if tag <= engine.Reserved {
		return tag == tags.Empty
	}
	stripe := uint(tag) / stripeTags
	lock(s.mutex(stripe))
	defer s.mutex(stripe).Unlock()
	if s.retired || s.Load(b).At(from) != tag {
		return false
	}
	to, ok := s.reserve(s.Alternative(b, tag), from)
	if !ok {
		return false
	}
	s.store(s.slot(to), s.slot(from))
	s.retag(to, engine.Reserved, tag)

	// A reader may have passed the new place before the entry arrived, and reach the
	// old one after it has left. The version must change between the two.
	s.bump(stripe, tick)
	s.vacate(from, tag)
	return true
}
