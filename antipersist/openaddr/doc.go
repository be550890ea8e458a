// Package openaddr is a compact table whose memory reveals its contents and
// nothing of the order in which they came. Choose it over package linear when
// entries are never deleted and space matters most. As in the paper, it has no Delete;
// it keeps every other promise of [aviary.Dictionary].
//
// # Guarantees and costs
//
// Two Maps with the same [Config], Seed included, and the same contents hold the
// same bytes, and All yields them in the same order on every architecture. The
// key types and the threat model are those of package hicuckoo, and
// docs/history-independence.md sets them out.
//
// At load α under [YouthRules], a hit, a miss and (amortized) an Insert each take
// at most 1/(1-α) probes in expectation. No operation has a worst-case bound.
// Nothing allocates up to Capacity; beyond it the table doubles. A cell is a key,
// a value and one byte. Unless the key is an integer under the default hash, it
// also keeps the key's 8-byte hash, so that no move calls the user's code.
//
// # How it works
//
// Each key has a sequence of cells to probe, and each cell ranks all keys by a
// [Rule]. A key takes the first cell that is vacant or holds a key of lower rank,
// and that key goes on along its own sequence:
//
//	x probes   cell 4      cell 9
//	           [y], loses  [z], wins
//	z probes               cell 9      cell 2
//	                       [x], loses  [ ], stays
//
// Who came first plays no part, so every order of insertion ends in one layout.
// A search stops at the first cell that its key would have won.
//
// # Departures from the paper
//
//   - The probe functions are multiply-shift functions of the key's 64-bit hash,
//     not linear functions of the key modulo a prime. They are pairwise
//     independent on distinct hashes, and need no division.
//   - There are 3 log₂ N of them for N cells, after which probing is linear. The
//     paper takes enough that no key is likely to get that far, which would
//     outweigh a small table. The few keys that do are too sparse to form clusters.
//   - Each cell records how far along its sequence its key is, where the paper
//     recomputes that.
//   - Insert overwrites a key that is present, where the printed procedure stores
//     it twice, and the table grows.
//
// Moni Naor and Vanessa Teague, "Anti-persistence: History Independent Data
// Structures", STOC 2001, section 3.
package openaddr
