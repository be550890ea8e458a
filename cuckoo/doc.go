// Package cuckoo provides [Map], a general map that is faster and smaller than
// the built-in one; [StringMap], which copies its keys into storage that gives the
// collector nothing to do; [HashedMap], for keys with an equality of their own; [Set];
// and [Classic], the textbook cuckoo table against which the other packages are compared.
//
// Choose Map for tables of a thousand entries and up, above all when many
// lookups miss, when keys can be looked up in batches, or when memory counts.
// Choose StringMap when the keys are strings or bytes that the map should own, as
// when they are read from a file or the network. Choose HashedMap when == cannot
// compare the keys, or compares them wrongly.
//
// # Guarantees and costs
//
// All keep the promises of [aviary.Dictionary]. In all but Classic:
//
//   - Lookup and Delete read two buckets at most, plus an overflow area that is
//     empty unless the hash is broken. Delete leaves no tombstone.
//   - Insert takes constant amortized time. The longest it takes is a pass over one block, or
//     now and then over the directory, which has an element for about every thousand entries.
//     A block has up to 8,192 slots, and fewer if they would take more than 256 KiB. A table
//     that was given a capacity, by New, Grow or Shrink, has blocks of up to 35,000 slots.
//   - Past its first two blocks, a table grows by adding blocks and frees none, so growth
//     leaves next to no garbage.
//   - An entry costs its key, its value and one byte, in slots that are 93% full
//     at a given capacity. In a table that has grown they are 80% full on average, or 73%
//     in a StringMap, which grows sooner for speed. A grown Map of over 2,000 keys keeps four
//     more bytes per slot if its keys are wider than eight bytes and slow to hash, as
//     strings are. A StringMap's key is 16 bytes, plus its text and two more if that is
//     longer than 15.
//   - Within its capacity a Map allocates only by a chance of less than one in 10^9.
//
// Keys and values are stored in the slots whatever their size, so values of
// hundreds of bytes are better held by pointer.
//
// # Hashing
//
// With no Config.Hash, the keys that fit in a few words are hashed by multiplications, with a
// secret of the table's in each operand. Those are integers, pointers, strings of up to 32 bytes,
// and arrays and structs of up to 16 bytes of integers and booleans. No keys are known
// that collide under every secret, so keys cannot be chosen in advance to slow a
// table down. But the function is not cryptographic: someone who can time a table's
// operations or see the order of All might learn enough to choose them.
//
// Other keys go through [hash/maphash], as in the built-in map. That ignores the types in
// interfaces, so a Map adds those of the interfaces that a key has. It does not look for more
// within their values: int(0) and uint(0) still collide in an array that is itself in an any.
//
// A Config.Seed replaces the secrets, so it should be secret too if the keys come
// from strangers. Package hashfn says what it means for longer strings.
//
// To have maphash for every key, give it as the Config.Hash, as the example does.
// Keys that collide are never lost, whatever the hash.
//
// # How Map works
//
//	           directory          block
//	          +---------+       +-------------------------------------+
//	shard --> | view 0  | -+--> | tags   [8 bytes][8 bytes][8 bytes]… |
//	          | view 1  | -'    | slots  [8 slots][8 slots][8 slots]… |
//	          | view 2  | -.    +-------------^-----------------^-----+
//	          | view 3  | -+-> …            first             other
//	          +---------+
//
// A key's hash gives it a shard, a first bucket and a one-byte tag. The shard
// selects a block through the directory. Within the
// block the key is in its first bucket, or in the other bucket that the first
// and the tag determine. A probe matches a bucket's eight tags at once, and
// compares keys only where a tag matches, so most misses never read a slot.
// The hash also names one slot of the first bucket, the key's home, which it takes
// if it can. In a table too large for the cache a probe tries that slot first, so
// that the processor can fetch it without waiting for the tags.
//
// When both buckets are full, Insert searches the tags breadth first for a chain
// of entries that can each move to its other bucket, ending at a vacant slot.
// When a block is nearly full it gives some of its shards, and their entries, to a new one.
//
// Only what touches a key or a value is generic, so a type of Map is quick to compile.
// Package internal/tables/engine has the rest, and a glossary.
//
// LookupBatch uses vector gathers on amd64. Where those are slow, turn them off with
// GODEBUG=cpu.avx2=off, or only the widest with cpu.avx512f=off.
//
// # Departures from the paper
//
// Map is cuckoo hashing as later work refined it: buckets, which raise the load
// from a half to nearly one, and a second bucket derived from a tag, which lets
// entries move without being hashed. It never draws a new hash function, which
// would cost a pass over every entry. It grows instead, or, if the block is
// mostly empty and growing would not help, uses the overflow area.
//
// Classic follows the paper, with these differences. A cell keeps its key's
// hash, so that an eviction cannot be interrupted by a panic. Both positions
// come from the halves of one hash. It rehashes in place, so that it never
// allocates within its capacity. It doubles when full and does not shrink. And
// after eight failed rehashes it leaves the offending keys in its stash, where
// the paper would go on for ever.
//
// Rasmus Pagh and Flemming Friche Rodler, "Cuckoo Hashing" (2004), as presented
// in section 3 of Marc Gröling, "Backyard Cuckoo Hashing - Theory and Practice"
// (2025).
package cuckoo
