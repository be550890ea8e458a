// Package paged lets a table grow without a pause. One large allocation is
// itself a pause, and so is moving every entry at once; a [Store] avoids the
// first and a [Doubling] the second.
//
// A Store is a directory of pages, which are allocated one by one as
// [Store.Reach] asks for them. An [Array] is a Store with its type. All the
// Reach calls of one operation share a [Budget], so that however many arrays a
// table has, an operation allocates about one page. A pool that grows at its end
// needs nothing more:
//
//	pool.Reach(i, i+1, 2*i+8, nil) // before the first use of element i
//
// Allocating a page is cheap, but the operating system maps its memory only at
// the first write to each 4 KiB, and such a fault can cost as much as a hundred
// insertions. So a page is mapped before it is used, in one of two ways:
//
//   - A large array keeps a stock of a few pages, which a short-lived goroutine
//     allocates and maps.
//   - When the stock has none, Reach allocates the page and maps it in steps,
//     one in each operation.
//
// Reach counts the same steps either way, so what it returns, and with that a
// table's layout, never depends on the goroutine.
//
// A Doubling doubles a hash table in place. Since hashing.Reduce keeps the
// order of hashes, the keys of bucket i belong in buckets 2i and 2i+1 of a
// table twice the size. Buckets are split from the last to the first, so those
// two are always vacant, no entry collides with another, no garbage is made,
// and each hash still has exactly one bucket for a lookup to read:
//
//	0           unsplit     2·unsplit                        size
//	| old buckets |  vacant  | new buckets                      |
//
// When the table is full it calls Start, and each insertion then does a few
// steps:
//
//	var budget paged.Budget
//	d.Step(steps, func(lo, hi, size int) bool { return buckets.Reach(lo, hi, size, &budget) }, split)
//
// Vacant buckets may have no page yet, so a scan steps with [Doubling.Skip].
package paged
