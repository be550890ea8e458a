// Package orient directs the edges of a growing forest so that few leave any
// vertex, and builds on that a cuckoo hash table with short kickout chains.
//
// Choose [Forest] to store a tree or forest whose edges arrive in any order, with
// constant-time adjacency in a few words per vertex, when reversing an edge is
// costly: when it stands for moving a record from one owner to another, say.
//
// Choose [Map] only if you must use a simple hash family, and need a bound on
// kickouts that rests on no more than the family's promise that a placement
// exists. Nine slots in ten are empty, so for small entries it takes three times
// the memory of the built-in map, and it is slower at everything, most of all at
// replacing keys in a full table. With a good hash, package cuckoo is faster and
// smaller, and package deamortized bounds every operation in far less space.
//
// On random keys the short chains come mostly from those spare slots. A million
// keys in as many bins as a Map has, placed by a plain random walk, need up to
// about 30 kickouts with one slot per bin and 3 or 4 with two; a Map needs about 3.
// What the ranks and the dancing walk add is a bound for every viable set of keys.
//
// # Guarantees
//
// A Forest of n vertices, for any order of edges chosen without seeing its
// orientation:
//
//  1. No vertex has more than 3 edges out, or OutDegree, ever.
//  2. With high probability a Link flips at most WalkLength edges, which is
//     O(log log n), and takes O(log n log log n) time. Stats counts the exceptions.
//  3. A Link takes constant amortized time. A vertex takes 18 bytes by default.
//
// Keys are viable if each could have one of its two bins to itself. A Map whose
// keys are viable, counting those deleted in the current phase:
//
//  1. has an empty stash, so that Lookup reads two bins;
//  2. with high probability makes at most WalkLength kickouts in an operation,
//     whatever the hash, and takes constant amortized time;
//  3. past Capacity doubles 64 bins per operation, and within it allocates nothing
//     unless over one bin in 16 needs a secondary or bad slot. Random keys need
//     a handful in the whole table.
//
// Other keys are still never lost. A few more fit in the bins, and eight in the
// stash. Past that the Map rehashes, in linear time and memory, and after three
// tries lets the stash grow. Under a random hash that is far rarer than the
// rehashes of plain cuckoo hashing. At capacity an entry takes 60 bytes of bins
// and ranks, and 1.31 times its key, value and 8-byte hash. A Map cannot double
// beyond 2^31 bins, and panics if it must.
//
// # How it works
//
// A vertex has two primary slots for edges, and one secondary. A new edge leaves
// the end whose tree has the lower rank. If that vertex has no primary slot free,
// a random walk follows primary edges until it finds one that has, and the path
// is flipped:
//
//	before   u --> a --> b            b has room
//	after    u <-- a <-- b, u --> v
//
// A walk stops after WalkLength steps, and the vertex it has reached volunteers
// its secondary slot; if that is taken, the walk starts again. No vertex on the
// way may volunteer. This scatters the volunteers over so many candidates that
// they do not run out in any one place.
//
// In a Map the vertices are bins and the edges are keys. An edge that closes a
// cycle is bad, and lies in a fourth slot. Since the ranks cannot forget a deleted
// edge, the table is rebuilt in phases, from one half of each bin to the other:
//
//	          this phase                          last phase
//	bin   | primary primary secondary bad | primary primary secondary bad |
//
// # Departures from the paper
//
//   - Walks have 2 log log n steps, where the proof needs over 7 log log n. That
//     would exceed log n at any real size, and no vertex would ever volunteer. So
//     the high probability of the default is observed, not proved.
//   - Where the paper declares failure, after 2 log n walks, a search finds the
//     nearest vacant slot. There is always one within log n edges.
//   - Slots hold 32-bit references, tagged with some bits of the hash, into an
//     array of entries. So a kickout moves no key and calls no hash function.
//   - Secondary and bad slots are kept in a side table, for the bins that use them.
//   - Only deleted keys leave anything to forget, so a phase advances only while
//     they and the entries together exceed the capacity. Each Insert then rebuilds
//     16 bins: one, as printed, would not finish a phase in time.
//   - All the entries that one operation places share one walk's length of
//     kickouts. The rebuild waits for the next operation when they run out.
//   - A deleted key leaves a tombstone until the next phase. Without one, a key
//     that came back would close a cycle with its own forgotten edge.
//   - The paper's table neither grows nor rehashes.
//
// The algorithms are the rank-based dancing walk and the dancing kickout of Bender,
// Kopelowitz, Kuszmaul, Porat and Stein, "Incremental Edge Orientation in Forests"
// (ESA 2021), sections 2 to 4.
package orient
