package paged

import (
	"math"

	"github.com/aviary/aviary/internal/base/inline"
)

// A Doubling maps hashes to the buckets of a table that doubles a bucket at a
// time. It holds no buckets itself, so it can govern several arrays.
type Doubling struct {
	size  uint32 // buckets, once every one is split
	limit uint32 // twice the number of buckets yet to be split
}

// Buckets returns the Doubling of a table of n buckets.
func Buckets(n int) Doubling { return Doubling{size: uint32(n)} }

// Size returns the number of buckets that the table has when it is not growing,
// or will have when it has grown.
func (d Doubling) Size() int { return int(d.size) }

// Growing reports whether some buckets have yet to be split.
func (d Doubling) Growing() bool { return d.limit != 0 }

// Index returns the bucket in which a uniform hash is now found.
func (d Doubling) Index(hash uint32) int {
	i := uint64(hash) * uint64(d.size) >> 32
	if d.limit != 0 {
		i >>= (i - uint64(d.limit)) >> 63 // halved if below limit, which cannot be predicted
	}
	return int(i)
}

// Target returns the bucket of a hash when every bucket has been split.
func (d Doubling) Target(hash uint32) int { return int(uint64(hash) * uint64(d.size) >> 32) }

// Start begins to double the table, and reports whether it could: not while
// the table is growing, nor beyond what an int32 can count. It changes no Index.
func (d *Doubling) Start() bool {
	if d.Growing() || d.size > math.MaxInt32/2 {
		return false
	}
	d.size *= 2
	d.limit = d.size
	return true
}

// Next returns the bucket to split next, if there is one.
func (d Doubling) Next() (bucket int, ok bool) { return int(d.limit/2) - 1, d.limit != 0 }

// Step splits up to n buckets, and returns how many. For each it calls reach, to
// provide the buckets from lo up to hi of a table of size, and stops if that reports
// false. Then split must take the entries out of the bucket, and put each in bucket
// Target(hash), which is twice that or one more. (Bucket 0 is its own child.)
func (d *Doubling) Step(n int, reach func(lo, hi, size int) bool, split func(bucket int)) (done int) {
	inline.Do1(func() {
		for ; done < n && d.Growing(); done++ {
			bucket, _ := d.Next()
			if !reach(2*bucket, 2*bucket+2, d.Size()) {
				return
			}
			split(bucket)
			d.Advance()
		}
	})
	return done
}

// Unsplit reports whether a bucket of the old table has yet to be split.
func (d Doubling) Unsplit(bucket int) bool { return bucket < int(d.limit/2) }

// Advance records that the bucket returned by Next has been split.
func (d *Doubling) Advance() { d.limit -= 2 }

// Skip returns the first bucket from i on that is in use, or Size if none is:
//
//	for i := d.Skip(0); i < d.Size(); i = d.Skip(i + 1)
func (d Doubling) Skip(i int) int {
	if i >= int(d.limit/2) {
		return max(i, int(d.limit))
	}
	return i
}
