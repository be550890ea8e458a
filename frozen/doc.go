// Package frozen is a table that is written once, and then read straight from its file.
//
// Choose it for a large table that a program only reads: ids, routes, a blocklist, a vocabulary.
// [Open] loads nothing, so it takes microseconds at any size, and all the processes that open one
// file share one copy of it in the system's page cache. The price is a lookup that is slower
// than the built-in map's, and a table that can be changed only by writing it again.
//
// # Guarantees and costs
//
// A lookup reads two buckets of 64 bytes and one record, or another record for about one key in
// thirteen. It takes no lock, and allocates nothing unless the value holds pointers. Any number of
// goroutines may read at once. A file takes 10.6 bytes per entry beyond its keys and values.
//
// Every byte that an answer rests on is checked as it is read. So a file that is damaged, cut
// short or overwritten, even while it is open, gives the right answer or an error. The checks detect
// accidents, not forgery. A forged file can give any answer, but no crash and no hang.
//
// Equal contents give equal bytes, whatever the order of the entries, on every architecture and
// in every later release. So a file reveals nothing of its history, and its SHA-256 is a name for
// its contents. That holds as long as a value's own MarshalBinary is deterministic.
//
// # Types and limits
//
// Keys may be booleans, integers, strings, and arrays and structs of those. Values may be whatever
// [aviary.Save] takes. A file is opened with types of the same structure, by the rule of [aviary.Load].
//
// A key and its value may take 1 GiB together, and a file may have 2^31-1 entries and take 1 TiB.
// The hash has no secret, so keys can be chosen to collide. They cost a lookup a binary search.
//
// Errors about a file wrap [aviary.ErrFormat], ErrVersion, ErrTruncated, ErrCorrupt or ErrType.
//
// # How it works
//
//	| header | types | bucket | bucket | ... | record | record | ... | overflow |
//	                     |                      ^
//	                     +-- a tag and an offset
//
// It is a cuckoo table with ten slots to a bucket, 97% full. A key's hash picks two buckets and a
// tag of one byte. A slot with that tag leads to a record, which holds a key and its value. A hit
// rests on that record alone, and a miss on the two buckets, so nothing is checked in advance.
//
// Write places the keys in the order of their hashes, by a breadth-first search with no
// randomness. A key that finds no room goes to the overflow area, which is sorted and nearly always
// empty. docs/frozen.md specifies the bytes.
//
// On Unix the file is mapped into memory. Elsewhere, or if it is too large for the address space,
// each bucket and record is read by a system call, which is many times slower.
package frozen

//go:generate go run ../internal/format/encode/gen !Map[K,V]
