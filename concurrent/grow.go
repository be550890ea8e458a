package concurrent

import "github.com/aviary/aviary/internal/tables/engine"

// grow replaces old, which has no room for a hash, with a larger segment or with two.
// Its writers wait meanwhile, and its readers do not. Nothing changes until the
// replacements are complete, since the hash function may panic.
func (m *Map[K, V]) grow(old *segment[K, V], hash uint64) {
	old.lockAll()
	defer old.unlockAll()
	// Other writers may have misled the caller, and a capacity is a promise.
	t := m.table.Load()
	if old.retired || !t.cramped(old) && old.hasRoom(hash) {
		return
	}

	size, depth := successor(old.Size(), old.depth, t.len())
	parts := make([]*segment[K, V], 1+depth-old.depth)
	for i := range parts {
		parts[i] = newSegment[K, V](t.layout, old.prefix|uint16(i)<<old.depth, depth, size)
	}
	t.copy(parts, old.depth, old)
	step()

	m.replacing.Lock()
	if t := m.table.Load(); t.segmentOf(hash) == old { // or else Clear has dropped it
		m.table.Store(t.with(parts))
	}
	m.replacing.Unlock()
	step()
	old.retired = true
}

// roomySlots is the size up to which a segment grows early. In a table that small,
// memory counts for little and writers often meet, so moves cost the most.
const roomySlots = 4096

// cramped reports whether s should grow even if moves could make room in it. A segment
// that small is the only one, so the table's count is its own.
func (t *table[K, V]) cramped(s *segment[K, V]) bool {
	if s.Size() > roomySlots {
		return false
	}
	n := t.counters.len()
	return n > t.capacity && uint(n) >= s.Size()/8*7
}

// hasRoom reports whether s, whose stripes the caller holds, can take a new key.
func (s *segment[K, V]) hasRoom(hash uint64) bool {
	b := s.First(hash)
	return s.Word(b).Vacant()|s.Word(s.Other(b, engine.TagOf(hash))).Vacant() != 0 || s.Search(hash, new(engine.Path)) > 0
}

// Shrink gives back the memory that the present entries do not need, including what
// a capacity reserved. It takes linear time, and holds the old storage until the new
// is complete. All writers wait meanwhile; readers do not.
func (m *Map[K, V]) Shrink() {
	if m.table.Load() == nil {
		return
	}
	lock(&m.shrinking)
	defer m.shrinking.Unlock()

	// A segment may be replaced until it is locked, so go round until none has been.
	locked := map[*segment[K, V]]bool{}
	defer func() {
		for s := range locked {
			s.unlockAll()
		}
	}()
	var t *table[K, V]
	for t != m.table.Load() {
		t = m.table.Load()
		for s := range t.segments {
			if !locked[s] {
				s.lockAll()
				locked[s] = true
			}
		}
	}

	n := t.counters.len()
	c := t.resized(n)
	c.capacity = min(n, t.capacity)
	for s := range t.segments {
		t.copy(c.directory, 0, s)
	}
	step()

	m.replacing.Lock()
	m.table.CompareAndSwap(t, c) // fails only after a Clear, which may be taken to come later
	m.replacing.Unlock()
	step()
	for s := range t.segments {
		s.retired = true
	}
}
