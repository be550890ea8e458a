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

// Stats describes m, in time proportional to its segments and overflowed entries.
// It takes no lock, so beside writers its figures may be from different moments.
func (m *Map[K, V]) Stats() Stats {
	t := m.readable()
	if t == nil {
		return Stats{}
	}
	nans := t.era.nans.Load()
	stats := Stats{Len: t.len()}
	stats.Bytes = int(unsafe.Sizeof(*m)+unsafe.Sizeof(*t)+unsafe.Sizeof(*t.era)) + nans.Bytes() +
		len(t.directory)*int(wordBytes) + len(t.counters)*int(unsafe.Sizeof(counter{}))
	for s := range t.segments {
		stats.Segments++
		stats.Slots += int(s.Size())
		stats.Bytes += int(unsafe.Sizeof(*s)) + int(s.Size())*int(slotBytes[K, V]()+1)
		if area := s.overflow.Load(); area != nil {
			stats.Bytes += int(unsafe.Sizeof(*area))
		}
		for range s.overflowed {
			stats.Overflowed++
		}
	}
	stats.Bytes += stats.Overflowed * int(unsafe.Sizeof(node[K, V]{}))
	if boxed[K, V]() {
		stats.Bytes += max(stats.Len-nans.Len()-stats.Overflowed, 0) * int(unsafe.Sizeof(entry[K, V]{}))
	}
	return stats
}
