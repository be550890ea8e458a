// Package hashfn provides the seeds and hash families that every dictionary's
// Config accepts.
//
// Most programs need neither: with a zero Config a dictionary draws its own
// seed and a fast hash for its key type. Give a [Seed] to get the same layout
// and order in every process and on every architecture, and a [Family] when a
// proof or an experiment calls for one:
//
//	family            keys      guarantee                     memory
//	Default           any       none proved; the fastest      a few words
//	CarterWegman      integers  strongly universal            4 words
//	Polynomial(k)     integers  k-independent                 2k words
//	SimpleTabulation  integers  3-independent; suits cuckoo   2 KiB per key byte
//	Tornado           integers  fully random on small sets    32 or 48 KiB
//	XXH3              strings   none proved; fast on long     1 word
//
// No family here is a cryptographic hash. Whoever knows the seed can choose
// keys that collide, and XXH3 has collisions that hold under every seed. It hashes
// strings and byte arrays, also within structs, whenever a Config has a Seed or has
// [Default] or [XXH3] as its Hash. A dictionary stays correct under such keys, but
// slows down. For keys that an adversary chooses, leave Seed and Hash zero.
//
// The constructions are those of Carter and Wegman, "Universal Classes of Hash
// Functions" (1977); Pătraşcu and Thorup, "The Power of Simple Tabulation
// Hashing" (2012); and Bercea, Beretta, Klausen, Houen and Thorup, "Locally
// Uniform Hashing" (2023); as presented in section 6.1 of Gröling, "Backyard
// Cuckoo Hashing - Theory and Practice" (2025).
package hashfn
