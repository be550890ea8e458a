// Package backyard provides a map that is little larger than its keys and
// values, and a set of integers that is smaller than they are. Both bound the work
// of every operation, in the sense of package deamortized.
//
// Choose [Map] when memory and the worst case both matter and the number of
// entries is known. A presized cuckoo.Map is as small and is faster, but it has
// no bound on the work of one insertion.
// Choose [Set] for millions of identifiers or hashes, where a Bloom filter's
// false positives will not do.
//
// # Guarantees and costs
//
// Map keeps the promises of [aviary.Dictionary], and these:
//
//   - Lookup and Delete probe two bins, two cells and four places in a queue,
//     at most.
//   - Insert moves at most Config.MovesPerInsert entries.
//   - A large Map has 1+Config.Slack slots for each entry of its capacity, under
//     any churn. A slot is a key, a value and one byte.
//   - Past its capacity a Map doubles in place, a little at each insertion: one
//     bin and eight cells, and one page of up to 256 KiB. It is then half empty
//     until it fills again, and it never shrinks.
//
// Set makes the same promises with one bin. A large, full one takes about
// 1.08·b + 3.5 bits per key, where b is KeyBits - log2(Len). The least that
// any representation needs is about b + 1.44 while the keys are a small share of
// those possible. For a dense set it is less, and from about one key in six a plain
// bitmap is smaller than a Set.
//
// The bound on moves always holds. The bound on probes, and the promise that
// nothing allocates within the capacity, hold while the backyard has room,
// which it has for at least seven standard deviations above the expected
// overflow. Keys whose hashes are equal can exceed that. The backyard then grows,
// and nothing is lost.
//
// Within its capacity a table allocates nothing, so where every insertion counts,
// give the capacity. A large table that is growing has its next pages prepared by a
// short-lived goroutine, as package deamortized describes.
//
// The constructors, Clear, Clone and All take time in proportion to the
// capacity. A change inside a loop over All keeps its bounds, and the loop's first
// entries are a fair sample.
//
// # How it works
//
// Nearly every entry lives in a bin that its hash picks, and the bins are nearly
// full. The few that find no room go to the backyard: the two cuckoo tables and
// the queue of package deamortized, half empty but small.
//
//	          bins, 96% full                 backyard
//	        +----------------+            +-------+    +---------+
//	key --> |############### | -- full -> | queue | -> | table 1 |
//	        |################|            +-------+    | table 2 |
//	        |##############  | <------- room again --- +---------+
//	        +----------------+
//
// An entry goes back to its bin when a walk evicts it, or when a sweep that
// rotates over the backyard reaches it.
//
// A Set first permutes the key. The top bits of the result name a bucket, and
// only the rest is stored. A bin is a run of some 200 buckets: one cache line
// counts their keys in unary, and the remainders follow, sorted and packed.
//
//	permuted key   | bin and bucket |        remainder        |
//	header           110 0 10 1110 ...   two keys, none, one, three
//	slots            r r   r  r r r ...
//
// # Departures from the paper
//
//   - A Map's key has two bins, as section 8.2 suggests, and takes the emptier
//     unless the first has room to spare. Config.BinChoices restores the single
//     choice.
//   - A new key tries its bins before the queue, and Insert looks for it first.
//   - The sweep is new. Under churn, evictions alone leave far too many entries
//     in the backyard.
//   - The backyard is sized by the expected overflow. The paper's εn/16 needs
//     bins of hundreds of slots.
//   - A walk is deemed endless after 32 moves, not by a cycle detector.
//   - The perfect bins of section 5.4 match packed codes a word at a time, as
//     the paper's lookup tables cannot be built beyond four slots. A key whose
//     code is taken waits in the backyard while the bin's function is redrawn,
//     and a function is redrawn only then.
//   - Section 5.5 stores whole remainders in a bin. Counting their top bits in
//     unary saves about five bits per key. The permutation is a keyed mixer with
//     no proved independence, and is no defence against one who knows the seed.
//   - The paper's tables do not grow.
//
// The construction is from Arbitman, Naor and Segev, "Backyard Cuckoo Hashing:
// Constant Worst-Case Operations with a Succinct Representation" (2010), as
// presented in section 5 of Gröling, "Backyard Cuckoo Hashing - Theory and
// Practice" (2025), to which the section numbers refer.
package backyard
