package concurrent

import "unsafe"

// Stats describes a [Map].
type Stats struct {
	Len        int // entries
	Slots      int // room for entries in all buckets
	Segments   int // tables that grow on their own
	Overflowed int // entries outside the buckets; 0 unless the hash is broken
	Bytes      int // memory held, without what keys and values point to
}

// stats describes a table, which may be nil.
func (t *table) stats() Stats {
	if t == nil {
		return Stats{}
	}
	stats, slotBytes := Stats{Len: t.len()}, int(t.era.slotBytes)
	stats.Bytes = int(unsafe.Sizeof(core{})+unsafe.Sizeof(*t)+unsafe.Sizeof(*t.era)) + len(t.directory)*int(wordBytes+unsafe.Sizeof(shape{}))
	if len(t.directory) > 1 {
		stats.Bytes += len(t.counters.latches) * int(unsafe.Sizeof(latch{}))
	}
	for s := range t.segments {
		stats.Segments++
		stats.Slots += int(s.Size())
		stats.Bytes += int(unsafe.Sizeof(*s)) + len(s.latches)*int(unsafe.Sizeof(latch{})+unsafe.Sizeof(*s.versions)) + int(s.Size())*(slotBytes+1)
		if area := s.overflow.Load(); area != nil {
			stats.Bytes += int(unsafe.Sizeof(*area))
		}
		for range s.overflowed {
			stats.Overflowed++
		}
	}
	stats.Bytes += (stats.Overflowed+t.era.nans.Load().count())*(int(unsafe.Sizeof(node{}))+slotBytes) + stats.Len*int(t.era.boxBytes)
	return stats
}
