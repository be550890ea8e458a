package cuckoo

// Stats describes a [Map], a [StringMap] or a [Set].
type Stats struct {
	Len        int // entries
	Slots      int // room for entries in all buckets
	Segments   int // blocks, each of which is a cuckoo table of its own
	Overflowed int // entries outside the buckets; 0 unless the hash is broken
	Bytes      int // memory held, without what values and a Map's keys point to
}
