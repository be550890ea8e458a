// Package engine is the bucketized cuckoo hash table under package cuckoo's maps.
// It finds room for entries, moves them, and grows.
//
// It has no type parameters, so a program holds one copy of it. What only typed code can do,
// it asks of a [Type], mostly a block at a time: to allocate slots, to move them, and to
// hash their keys. Its clients hash the keys that they are given, and compare them.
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
//   - Index: the tags of a block.
//   - Path: a chain of entries that can each move to its other bucket, ending at
//     a vacant slot.
//   - Block: an index and its slots. It is a complete cuckoo table for the keys in its
//     share. All the blocks of a table are the same size.
//   - Shard: one of the equal ranges into which a table divides the hashes.
//   - Directory: an array that has, for each shard, a view of the block that serves it.
//   - Share: the shards that a block serves. It comes in up to six pieces.
//   - Shed: to give one piece of a full block's share, and its entries, to the open block.
//   - Open block: the newest, which takes pieces until it has as many as those that shed them.
//   - Overflow area: the entries for which there was no path although their block is nearly
//     empty, and those whose keys are NaNs. Only a broken hash leads others there.
//
// # Layout
//
//	           directory          block
//	          +---------+       +-------------------------------------+
//	shard --> | view 0  | -+--> | index  [8 tags ][8 tags ][8 tags ]… |
//	          | view 1  | -'    | slots  [8 slots][8 slots][8 slots]… |
//	          | view 2  | -.    +-------------^-----------------^-----+
//	          | view 3  | -+-> …            first             other
//	          +---------+
//
// # Growth
//
// A small table is one block, which is rebuilt larger when it fills (resize.go). A larger table
// never frees a block, so it makes no garbage, and most of its entries stay where they are. A
// full block sheds (grow.go), and the table gains a block when the open one has its share:
//
//	a a a a a a b b b b b b    two blocks, with six pieces each
//	a a a a a c b b b b b c    each has shed one, to the open block c
//	a a a a c c b b b b c c
//	a a a d c c b b b d c d    c has its share too, so the three shed to d
//
// When a block fills with three pieces, it cuts each in two, and the round begins again.
//
// Package concurrent keeps its entries in another way. It shares index.go, search.go and part of
// sizes.go, which know nothing of slots.
package engine
