// Package engine is the bucketized cuckoo hash table under package cuckoo's maps.
// It finds room for entries and moves them. It neither hashes nor compares keys:
// that is left to its clients, which each do it their own way.
//
// # Glossary
//
//   - Slot: the storage for one key and its value.
//   - Tag: one byte of a key's hash, kept for its slot. A vacant slot's is zero.
//   - Bucket: eight slots, whose tags are matched together as one word.
//   - Home: the slot that a key's hash names, and that it takes if it can. The
//     bucket of its home is a key's first bucket.
//   - Other bucket: the only bucket but its first in which a key can be. Either
//     one, with the tag, gives the other.
//   - Index: the tags of a segment.
//   - Path: a chain of entries that can each move to its other bucket, ending at
//     a vacant slot.
//   - Overflow area: a segment's list of the entries for which there was no path
//     although it is nearly empty. Only a broken hash leads there.
//   - Segment: an index, its slots and an overflow area. It is a complete cuckoo
//     table for the keys whose hashes have its prefix, and it grows on its own.
//   - Depth: the number of bits in a segment's prefix.
//   - View: the part of a segment that a probe needs.
//   - Directory: an array of views, indexed by prefix as in extendible hashing.
//   - Table: a directory and its segments.
//
// # Layout
//
//	           directory         segment
//	          +--------+       +-------------------------------------+
//	prefix -> | view 0 | ----> | index  [8 tags ][8 tags ][8 tags ]… |
//	          | view 1 | -.    | slots  [8 slots][8 slots][8 slots]… |
//	          | view 2 |  |    +-------------^-----------------^-----+
//	          | view 3 | -+-> …            first             other
//	          +--------+
//
// A table's size changes in two ways. In grow.go one full segment is replaced, by way
// of copier.go. In resize.go the whole table is rebuilt for a capacity. Both take their
// sizes from sizes.go.
//
// The files index.go, search.go and sizes.go know nothing of what slots hold.
// What they export also serves package concurrent, which keeps its entries in
// another way.
package engine
