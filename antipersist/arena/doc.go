// Package arena allocates records so that where they lie says nothing of when
// they came, or of what was freed. Choose it to build a history-independent
// structure of your own: [Fixed] for records of one size, [Variable] for records
// of many. For a ready dictionary, use package linear.
//
// # Guarantees and costs
//
// An arena is weakly history independent. Whatever calls led to its records, one
// look at its memory finds them in the same distribution of layouts; two looks
// can show what happened in between. Freed space and padding are zero, and the
// memory held depends on the records' sizes alone. Pointer-free records get the
// full guarantee; docs/history-independence.md has the threat model.
//
// Records move, and the arena tells their owner of each move. It offers no stable
// handles, because a table of handles would record the order of allocation. Any
// position that the owner does not correct is stale after Alloc or Free, even one
// in the record being allocated: see [Fixed.Alloc].
//
// Allocating or freeing a fixed-size record moves at most one other. For a
// variable-size record of s elements it moves O(s log s) elements, and the record
// takes fewer than 2s. Each allocation also reads crypto/rand. Beyond its records
// an arena holds about 0.5% for a directory and at most 12 KiB besides. Go's
// allocator also rounds each page up, which [Stats] leaves out: by nothing if the
// element's size is a power of two and it has no pointers, by up to 19% for other
// elements of up to 32 KiB, and by up to 25% for larger ones.
//
// Any number of goroutines may read an arena at once. A writer needs it to itself.
//
// # How it works
//
// Records are packed from position 0 in uniformly random order. A new record takes
// a random place and sends its occupant to the end; the last record fills the
// place of one that is freed.
//
// Variable-size records are padded to a power of two, and each size is such a
// table, the largest first:
//
//	| 4 4 4 4 | 2 2 | 2 2 | 1 | 1 | 1 |
//
// To make room for a record, each table of smaller ones moves a few from its front
// to its back. A rotated random order is still a random order.
//
// # Departures from the paper
//
//   - The paper's memory is one array that extends at no cost. A Go slice would
//     leave old copies behind and remember its peak, so this one is made of pages,
//     each wiped and dropped as soon as it is unused.
//   - Freeing moves and zeroes the last record. The printed procedure names the
//     place after it.
//   - Random places come straight from crypto/rand, here and in the packages built on
//     this one. A generator's state would let an observer replay the history.
//
// Moni Naor and Vanessa Teague, "Anti-persistence: History Independent Data
// Structures", STOC 2001, sections 4.1 and 4.2.
package arena
