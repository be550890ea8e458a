// Package hicuckoo is a dictionary whose memory reveals its contents and nothing
// else: not the order of insertion, not what was deleted, not how large it once
// was. Choose it for data whose history is confidential, such as ballots, when
// every lookup must read two cells at worst. Package antipersist/linear gives the
// same guarantee in under half the memory, with quicker updates.
//
// # Guarantees and costs
//
// Two Maps with the same [Config], Seed included, and the same contents hold the
// same bytes, spare capacity, padding and links included, and All yields them in
// the same order on every architecture. This is strong history independence: it
// holds however often the memory is observed. The same contents means the same
// bits: values of +0 and -0 differ, though == calls them equal.
//
// Lookup reads two cells, and searches the stash only if that is not empty.
// Insert and Delete take time in proportion to the key's component, which is
// constant in expectation, and to the stash. They allocate only to resize the
// tables, which never happens up to Capacity, or when the stash outgrows its 32
// entries. With random keys each further stashed entry is about five times rarer
// than the last, or more, which puts that below one update in 10^20. At capacity
// there are 2.25 cells per entry, each a key, a value, 8 bytes and a bit; a Map that
// has grown has up to twice that.
//
// Keys must be booleans, integers, strings, or arrays and structs of those,
// since only these have one encoding and one order.
//
// # Threat model
//
// An observer of the memory reachable from a Map learns its Config, its hash
// function and its entries. A loop over All is visible while it runs.
//
// Pointer-free keys and values get the full guarantee, unless they are so large,
// from about 128 KiB, that Go passes them through the heap. Of a string or pointer
// the Map holds only the address. Addresses give away the order of allocation almost
// exactly, and the data is not wiped when its entry is deleted. Also beyond reach
// are the address of the tables themselves, the runtime's statistics, timing, and
// copies in registers and on stacks. In a program with many goroutines, those can
// be most of the keys ever deleted, unless the calls are made in runtime/secret.Do.
//
// Someone who knows the seed learns no history from it, but can make the Map
// slow: by choosing keys that collide, each of which lengthens the stash, or by
// hovering at a resize point, where every call rebuilds the tables. Timing also
// gives the resize points away. docs/history-independence.md says more.
//
// # How it works
//
// A key may sit in one cell of each of two tables. Take the cells as vertices and
// each key as an edge between its two. Every component of that graph has one
// permitted layout:
//
//	a tree       its least key is in both of its cells
//	one cycle    the least key on the cycle is in the first table
//	more cycles  the greatest key on a cycle goes to a sorted stash, until one is left
//
// That leaves one cell for each other key. Here keys 3, 5 and 8 form a tree, and
// an arrow leads from a cell to its parent, the other cell of the key it holds:
//
//	first table    [3]      [8]
//	                ↕  ↖   ↙
//	second table   [3]  [5]
//
// Insert follows the arrows to learn which case it makes, and evicts along one
// or two paths. Delete leaves a hole with a subtree below it, and finds that
// subtree's least key through links from each cell to its children.
//
// # Departures from the paper
//
//   - The paper links a component's keys in a sorted cycle, which every update
//     must traverse. Here each cell lists its children, for 4 more bytes. An update
//     then visits only paths and one subtree, and hashes only its own key.
//   - Updates are built from a few steps instead of the paper's cases, three of
//     which miss the canonical form: closing a cycle with a new least key,
//     stashing from a cycle that both paths meet at one point (which can lose a
//     key), and choosing the stashed key that returns after a deletion.
//   - The paper's tables have a fixed size. These grow and shrink at points
//     derived from the seed, after section 4.3 of Naor and Teague, so that a
//     workload that does not know the seed pays constant expected time for it.
//     The constant is large just above Capacity, where the first point falls within
//     n/32 lengths: each is that point with chance 32/n, against about 1/n elsewhere.
//
// Moni Naor, Gil Segev and Udi Wieder, "History-Independent Cuckoo Hashing",
// ICALP 2008.
package hicuckoo
