package cuckoo

import "unsafe"

// Stats describes a [Map].
type Stats struct {
	Len        int // entries
	Slots      int // room for entries in all buckets
	Segments   int // tables that grow on their own
	Overflowed int // entries outside the buckets; 0 under any sane hash
	Bytes      int // memory held, without what keys and values point to
}

// Stats describes m, in time proportional to its segments.
func (m *Map[K, V]) Stats() Stats {
	d := m.d
	if d == nil {
		return Stats{}
	}
	stats := Stats{Len: m.Len(), Overflowed: d.overflowed}
	stats.Bytes = int(unsafe.Sizeof(*d)) + cap(d.tables)*int(unsafe.Sizeof(d.tables[0])) + d.nans.Bytes()
	for s := range d.segments {
		stats.Segments++
		stats.Slots += s.size()
		stats.Bytes += int(unsafe.Sizeof(*s)) + s.size()*int(slotBytes[K, V]()) +
			4*cap(s.hashes) + cap(s.overflow)*int(unsafe.Sizeof(entry[K, V]{}))
	}
	return stats
}
