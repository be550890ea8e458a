package concurrent

import "github.com/aviary/aviary/internal/tables/engine"

// grow replaces old, which has no room for a hash, with a larger segment or with two.
// Its writers wait meanwhile, and its readers do not. Nothing changes until the
// replacements are complete, since the hash function may panic.
func (c *core) grow(old *segment, hash uint64) {
	old.lockAll()
	defer old.unlockAll()
	// Other writers may have misled the caller, and a capacity is a promise.
	t := c.table.Load()
	if old.retired || t.era != old.era || !t.cramped(old) && old.hasRoom(hash) {
		return
	}

	var parts []*segment
	var whole *table
	if size, depth := successor(old.Size(), old.depth, t.len()); old.depth == 0 {
		whole = t.succeed(size, depth)
	} else {
		for i := range uint16(1 + depth - old.depth) {
			parts = append(parts, newSegment(t.era, old.prefix|i<<old.depth, depth, size))
			parts[i].counters = old.counters
		}
		t.copy(parts, old.depth, old)
	}
	c.replace(func(t *table) *table {
		switch {
		case t.segmentOf(hash) != old: // Clear has dropped it
			return nil
		case whole != nil:
			whole.capacity = t.capacity
			return whole
		}
		return t.with(parts)
	})
	old.retired = true
}

// succeed returns a copy of a table that has one segment, with segments of a size and depth. One
// that has been cleared goes straight to its capacity once that is not far off.
func (t *table) succeed(size uint, depth uint8) (next *table) {
	if !t.holds(t.capacity) && (depth > 0 || 16*size >= uint(t.capacity)) {
		next = t.resized(t.capacity)
	} else {
		next = t.shaped(size, depth)
	}
	next.fill(t)
	return next
}

// earlyGrowthSlots is the size up to which a segment grows early. In a table that small,
// memory counts for little and writers often meet, so moves cost the most.
const earlyGrowthSlots = 4096

// cramped reports whether s should grow even if moves could make room in it. A segment
// that small is the only one, so the table's count is its own.
func (t *table) cramped(s *segment) bool {
	if s.Size() > earlyGrowthSlots {
		return false
	}
	n := t.counters.len()
	return n > t.capacity && uint(n) >= s.Size()/8*7
}

// hasRoom reports whether s, whose stripes the caller holds, can take a new key.
func (s *segment) hasRoom(hash uint64) bool {
	b := s.First(hash)
	return s.Word(b).Vacant()|s.Word(s.Other(b, engine.TagOf(hash))).Vacant() != 0 || s.Search(hash, new(engine.Path)) > 0
}

// shrink is [Map.Shrink].
func (c *core) shrink() {
	if c != nil {
		c.rebuild(func(t *table) *table {
			n := t.counters.len()
			return t.copied(n, min(n, t.capacity))
		})
	}
}

// reserve is [Map.Grow].
func (c *core) reserve(more int) {
	t := c.table.Load()
	n := t.counters.len() + more
	if t.holds(n) {
		if n > t.capacity {
			c.replace(func(t *table) *table {
				t = new(*t)
				t.capacity = max(t.capacity, n)
				return t
			})
		}
		return
	}
	c.rebuild(func(t *table) *table {
		n := t.counters.len()
		room := n + max(more, n/4) // so that many small calls take linear time
		return t.copied(max(room, t.capacity), max(t.capacity, n+more))
	})
}

// adopt gives c a table that no other goroutine has seen, if c is empty and has the same hash
// function. It reports whether it did.
func (c *core) adopt(next *table) (adopted bool) {
	c.rebuild(func(t *table) *table {
		if adopted = t.len() == 0 && t.hasher == next.hasher; adopted {
			return next
		}
		return nil
	})
	return adopted
}

// copied returns a copy of t, whose stripes the caller holds, with some room and capacity.
func (t *table) copied(room, capacity int) *table {
	next := t.resized(room)
	next.capacity = capacity
	next.fill(t)
	return next
}

// rebuild stops every writer, and replaces the table with what change makes of it, unless that is nil.
func (c *core) rebuild(change func(*table) *table) {
	lock(&c.rebuilding)
	defer c.rebuilding.Unlock()

	// A segment may be replaced until it is locked, so go round until none has been.
	locked := map[*segment]bool{}
	defer func() {
		for s := range locked {
			s.unlockAll()
		}
	}()
	var t *table
	for t != c.table.Load() {
		t = c.table.Load()
		for s := range t.segments {
			if !locked[s] {
				s.lockAll()
				locked[s] = true
			}
		}
	}

	next := change(t)
	if next == nil {
		return
	}
	c.replace(func(now *table) *table {
		if now.era != t.era { // a Clear, which may be taken to come later
			return nil
		}
		return next
	})
	for s := range t.segments {
		s.retired = true
	}
}
