// Package deamortized provides a map that bounds the work of every operation.
//
// Choose it where the worst case matters more than the average: a packet path,
// a game loop, a request with a deadline. While it grows, the built-in map makes
// one insertion in some hundreds rehash a thousand entries. [Map] spreads all such work
// evenly, and pays in space; package backyard keeps the same kind of promise in
// far less space, with slower lookups.
//
// What is bounded is work: probes, moves and new memory. Time is not, since the operating
// system and the collector can hold up any call. docs/performance.md has measured times.
//
// # Guarantees and costs
//
// Map keeps the promises of [aviary.Dictionary], and these:
//
//   - Lookup and Delete probe at most six places, and nearly always two.
//   - Insert moves at most Config.MovesPerInsert entries.
//   - Past its capacity a Map doubles in place, a little at each insertion: at
//     most eight more moves, and one page of up to 256 KiB or the list of the
//     pages, which is ten thousand times smaller than the Map. There is no
//     second table, so growth leaves next to no garbage.
//   - A full Map has 2.5 cells per entry, and one that has just doubled has 5.
//     A cell is a key, a value and one byte. A Map never shrinks.
//
// The bound on moves always holds. The bound on probes, and the promise that
// nothing allocates within the capacity, hold while the queue has room. It has
// room for 128 entries; with the default Config it seldom holds ten, and the
// chance of each further one falls geometrically. Keys whose hashes are equal
// can overflow it. That loses nothing, and [Stats] counts it.
//
// Within its capacity a table allocates nothing and starts nothing, and New has the
// operating system map its memory, so where every insertion counts, give the capacity.
// A growing table maps about 64 KiB of a new page per insertion. Once an array holds
// 3 MiB, an insertion may instead start a goroutine that prepares the next few pages and
// then ends. Insert never waits for it, and it does not affect the layout. None is
// started when GOMAXPROCS is 1; if no core is free, it competes with the program for one.
//
// New, Clear, Clone and All take time in proportion to the capacity. A change inside
// a loop over All keeps its bounds, and the loop's first entries are a fair sample.
// Keys and values without pointers give the collector nothing to do here.
//
// # How it works
//
// As in plain cuckoo hashing, a key has one cell in each of two tables. A new
// key whose cells are both taken evicts one of their entries, which moves to
// its other cell, and so on. That walk is short on average but sometimes long,
// and rarely endless. So walks wait in a queue, and each Insert advances the
// first of them by a few moves:
//
//	                 back                   front
//	new key, both   +----+----+----+----+----+        +---------+
//	cells taken --> |    |    |    |    |    | -----> | table 0 |
//	                +----+----+----+----+----+        +---------+
//	                  ^                   ^              |   ^  evictions
//	                  |                   |              v   |
//	                  |                   +-- paused  +---------+
//	                  +---------------------- endless | table 1 |
//	                                                  +---------+
//
// The queue is hashed, so a key is found there in constant time too. A walk
// that seems endless goes to the back, and tries again when deletions may have
// made room. The Map therefore never rehashes.
//
// Package backyard needs the same tables, so they are in internal/tables/deamortized:
// the walk in walk.go, the queue in queue.go and the cycle detector in detector.go.
//
// # Departures from the paper
//
//   - A new key takes either of its cells at once if one is vacant. The paper
//     queues every key, which is slower and lets one endless walk delay all.
//   - A walk is deemed endless after 32 moves, as section 8.2 suggests.
//     Config.DetectCycles selects the detector of section 4.2. It looks for a
//     key that returns to the same table, since the repeated cells of
//     Observation 4.1 also occur in walks that end.
//   - Where the paper's queue or detector fails and is rehashed, here the queue
//     chains the entry or grows, and the walk goes to the back.
//   - Insert looks for the key first, so that none is stored twice.
//   - The paper's tables do not grow.
//   - Each cell has a byte of its key's hash, so a miss rarely reads a key.
//
// The construction is from Arbitman, Naor and Segev, "De-amortized Cuckoo
// Hashing: Provable Worst-Case Performance and Experimental Results" (2009), as
// presented in section 4 of Gröling, "Backyard Cuckoo Hashing - Theory and
// Practice" (2025), to which the section numbers refer.
package deamortized
