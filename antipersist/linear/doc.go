// Package linear is a compact dictionary whose memory reveals its contents and
// nothing else: not the order of insertion, not what was deleted, not how large it
// once was. Choose it for data whose history is confidential, and for replicas whose
// files must match. If every lookup must read two cells at worst, use package hicuckoo.
//
// # Guarantees and costs
//
// Two Maps with the same [Config], Seed included, and the same contents, to the bit,
// hold the same bytes, vacant slots and padding included. This is strong history
// independence: it holds however often the memory is observed. The order of All, and
// so a saved file, depends on less: on the Seed, the Hash and the contents, but not on
// Capacity, Load or the architecture.
//
// At load α, a lookup passes about 1/(2(1-α)) adjacent slots, eight at a time, and
// seldom compares any key but its own. Insert and Delete move about 1/(2(1-α)²)
// entries: a dozen in a full table at the default load, and two in one that is half
// full. Those are expectations; no operation has a worst-case bound. Keys that
// collide, down to a constant hash, stay correct and canonical. A lookup among them
// takes logarithmic time, and an update linear time. Filling or draining a Map in the
// order of All, as [aviary.Copy] from a replica does, takes about a dozen hashes and
// up to a few hundred moves per entry. [aviary.Load] avoids that by scattering them.
//
// Nothing allocates up to Capacity. A slot is a key, a value and one byte. By default
// there are 1.25 slots per entry at capacity, and a Map that has grown has up to twice
// that.
//
// Keys must be booleans, integers, strings, or arrays and structs of those, since only
// these have one encoding and one order.
//
// # Threat model
//
// An observer of the memory reachable from a Map learns its Config, its hash function
// and its entries. Only pointer-free keys and values get that guarantee in full: the
// addresses of strings give away the order in which they were made. Copies on
// goroutine stacks are beyond its reach, as is timing. Someone who knows the seed
// learns no history from it, but can make the Map slow.
// docs/history-independence.md says more, and what to do about each.
//
// # How it works
//
// A key's hash gives it a home slot. Each run of occupied slots is sorted by home, then
// hash, then key, and each entry is as near its home as those before it allow. Only
// one layout fits that rule. Insert moves the rest of a run up, and Delete moves it
// back, so there are no tombstones. Here each key is shown with its home:
//
//	slot          3     4     5     6     7
//	            [a:3] [c:4] [d:4] [   ] [e:7]
//	Insert b:3  [a:3] [b:3] [c:4] [d:4] [e:7]
//	Delete a:3  [b:3] [c:4] [d:4] [   ] [e:7]
//
// A byte for each slot says how far its entry is from home, in sixteenths of a slot,
// so it also holds four more bits of the hash. Where the distance is too long for
// the byte, a search computes it from the hash, and gallops.
//
// # Departures from the paper
//
//   - The paper lets each slot rank the keys in any fixed way. Here a slot prefers the
//     key that is furthest from home. Runs are then sorted, so an update is a block
//     move that hashes one key, and the order does not depend on the table's size.
//   - Homes rise with hashes only within blocks of 32 to 64 slots, which are dealt round
//     the table. Otherwise, inserting or deleting in the order of All would crowd the
//     entries into one run.
//   - The paper's bounds need a 5-independent hash function. The default one is quicker
//     and has no proof.
//   - The table grows and shrinks at points derived from the seed, after section 4.3 of
//     Naor and Teague, so that a workload that does not know the seed pays constant
//     expected time for it. A length n is such a point with chance about 1/n. The first
//     point must come before the table fills, so at the default load each length up to
//     19% above Capacity has chance about 6/n.
//
// Guy Blelloch and Daniel Golovin, "Strongly History-Independent Hashing with
// Applications", FOCS 2007.
package linear
