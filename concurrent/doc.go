// Package concurrent provides [Map], a hash map that any number of goroutines may
// use at once.
//
// Choose it in place of a built-in map behind a lock, or of [sync.Map], above all
// when the map is large or mostly read. A map that has one goroutine to itself is
// faster in package cuckoo.
//
// # Guarantees and costs
//
// A Map keeps the promises of [aviary.Dictionary], and these:
//
//   - The operations on a key, and Clear, are linearizable: each takes effect at one
//     instant between its call and its return. In the terms of the Go memory model,
//     a write is synchronized before any read that observes it, as in a sync.Map.
//   - Lookup, Len, All, Stats and Clone take no lock and write nothing shared. They
//     go on during growth, Shrink and callbacks. A lookup waits only for the few
//     stores that overwrite an entry of several words in its own stripe, and a loop
//     also for those that move one.
//   - A loop over All scans the tags once for each stripe, so it is several times
//     slower than a loop over a built-in map.
//   - A writer locks one stripe. Growth stops the writers of one segment, of at most
//     about 32,000 entries, while it copies that.
//   - An entry of up to 64 bytes is stored in its slot. It costs its key and value,
//     rounded up to a whole word, and one byte, in slots that are 93% full at a given
//     capacity and 65% to 99% full in a large Map that has grown. No call on a key
//     allocates within the capacity, unless a segment receives seven standard
//     deviations more than its share. A larger entry is held by pointer, and each
//     write of one allocates.
//   - A Map of a few entries takes under 1 kB. A larger one costs 1.5 kB for each segment
//     besides its slots, and 256 bytes per processor, up to 4 kB.
//
// Keys are hashed as in package cuckoo, whose comment says what that resists.
//
// Speed has been measured on two cores and no more. What decides how a map scales is the
// number of shared cache lines that an operation writes: none for a read, and two to five
// for most writes. docs/concurrent.md counts them, and says what each call waits for.
//
// # How it works
//
// Tags, buckets and the search for room are those of package cuckoo. A key's hash
// selects a segment through a directory, and gives the key a one-byte tag and two buckets
// of eight slots. The tag is the same in both buckets, so it can pick the key's stripe: one
// of the segment's 64 pairs of a lock, for writers, and a version, for readers.
//
//	           directory        segment
//	          +---------+      +---------------------------------------+
//	prefix -> |    0    | ---> | versions [v][v][v]…  <--+-- stripe,   |
//	          |    1    | -.   | locks    [l][l][l]…  <--'   from tag  |
//	          |    2    |  |   | tags     [8 bytes][8 bytes][8 bytes]… |
//	          |    3    | -+   | slots    [8 slots][8 slots][8 slots]… |
//	          +---------+  |   +--------------^-----------------^------+
//	                       '-> …            first             other
//
// A reader loads the version, matches the tags, copies a slot, and loads the version
// again. Only if that has not changed does it compare the key, or believe a miss. Slots are
// read and written by atomic words. On amd64 without the race detector, plain ones do as well.
//
// A writer holds the lock. Stripes share buckets, so a slot passes from one to
// another through a reserved tag, which hides it from readers:
//
//	insert      reserve a vacant slot; store the entry; show its tag
//	overwrite   store one word, or several while a flag in the version warns readers
//	delete      hide the tag; change the version; wipe the slot; mark it vacant
//	move        insert a copy in the other bucket; change the version; delete the original
//	grow        take all of a segment's locks; copy it; publish a new directory
//
// When both of a key's buckets are full, the writer lets go of its lock and searches
// the tags for a chain of entries that can each move to its other bucket. It moves
// them from the vacant end, each under its own stripe, and then starts again.
//
// # Departures from the paper
//
// Cuckoo hashing as first described has one thread, and evicts by swapping the entry
// in hand for one in the table. Some key is then always out of the table, where a
// reader would miss it. So a Map finds the whole chain first, and copies each entry
// before it removes the original. Its other departures are those of package cuckoo,
// which has the citation: buckets, tags, and growth in place of a new hash function,
// which here would also stop every writer. A segment grows by being copied, and not in
// place, so that a reader which is already in it may stay.
package concurrent
