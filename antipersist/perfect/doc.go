// Package perfect is a dictionary by dynamic perfect hashing, whose memory reveals
// nothing of its history to an observer who looks once. Choose it when every
// lookup must take two probes, under a proof that asks of the hash function only
// that the keys' 60-bit fingerprints be distinct. Packages linear and hicuckoo are
// faster, and withstand repeated observation.
//
// # Guarantees and costs
//
// A Map is weakly history independent: all the histories that lead to the same
// contents give the same distribution of memory. The layout rests on secrets from
// crypto/rand, so it differs from run to run whatever the Seed, and so does the
// order of All. Two looks at the memory, or at that order, can show what happened
// in between. The key types and the rest of the threat model are those of package
// hicuckoo, and docs/history-independence.md sets them out.
//
// Lookup reads one bucket and one slot. Insert and Delete take constant expected
// time, read crypto/rand, and may allocate at any size. Space is linear in Len.
// Keys with the same 60-bit fingerprint, which random keys almost never have, go
// to a sorted overflow list that takes logarithmic time to search and linear time
// to change. The paper's bounds do not cover them.
//
// # How it works
//
// A 4-independent top-level function sends each key to a bucket. A bucket of s
// keys has a block of at least s² slots in an [arena.Variable], and a function of
// its own that gives each key a different slot:
//
//	buckets  | s=1 | s=0 | s=2 |
//	            │           │
//	            ▼           ▼
//	arena     | c |      | · a · b |
//
// Keeping a function until it fails would bias it towards those that suited
// earlier contents. So a bucket's function is drawn afresh whenever its keys
// change, and the top-level function is the first of two standing candidates that
// is good for the contents, which means that few pairs of keys share a bucket. If
// neither is, each update draws another. The number of buckets changes at secret
// points, the same on the way up and down.
//
// # Departures from the paper
//
//   - An insertion can make a bad candidate good, so every update reconsiders the
//     choice, not only deletions.
//   - The paper keeps a bucket's function across an insertion if it still works.
//     Its range has grown, so that shows which key came last.
//   - A function is good with at most 2n colliding pairs, not fewer than 2n, or
//     none would be good for the empty set.
//   - One secret fraction places all the resize points, each twice the last. The
//     expected cost is the same, there are at most two buckets per key instead of
//     four, and no point has to be erased as the table shrinks.
//   - Both levels hash a key's fingerprint, so that keys need not be integers.
//     A bucket's function is multiply-shift, onto the whole of its padded block.
//
// Moni Naor and Vanessa Teague, "Anti-persistence: History Independent Data
// Structures", STOC 2001, section 4.3.
package perfect
