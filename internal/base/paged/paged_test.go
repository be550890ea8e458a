package paged

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

func TestPagesAreAsLargeAsAllowed(t *testing.T) {
	for size := uintptr(1); size <= PageBytes; size++ {
		if bytes := size << pageShift(size); bytes > PageBytes || 2*bytes <= PageBytes {
			t.Fatalf("elements of %d bytes make pages of %d", size, bytes)
		}
	}
	require.Zero(t, pageShift(PageBytes+1))
	empty := Make[struct{}](3)
	require.NotNil(t, empty.At(2))
}

func TestPoolKeepsItsElements(t *testing.T) {
	const n = 200_000
	var pool Array[int32]
	for i := range n {
		before := pool.s.held
		pool.Reach(i, i+1, 2*i+8, nil)
		require.LessOrEqual(t, 4*(pool.s.held-before), PageBytes)
		*pool.At(i) = int32(i)
	}
	clone := pool.Clone()
	pool.Clear()
	for i := range n {
		if *clone.At(i) != int32(i) || clone.From(i)[0] != int32(i) || *pool.At(i) != 0 {
			t.Fatalf("element %d is %d in the clone and %d after Clear", i, *clone.At(i), *pool.At(i))
		}
	}
	require.InDelta(t, 4*n, clone.Bytes(), PageBytes)
}

func TestEveryHashIsFoundThroughoutDoubling(t *testing.T) {
	type bucket struct {
		hashes []uint32
		_      [PageBytes/16 - unsafe.Sizeof([]uint32{})]byte
	}
	r := rand.New(rand.NewPCG(1, 2))
	d, buckets := Buckets(5), Make[bucket](5)
	var all []uint32
	for range 5 {
		require.True(t, d.Start())
		require.False(t, d.Start())
		for i, ok := d.Next(); ok; i, ok = d.Next() {
			hash := r.Uint32()
			b := buckets.At(d.Index(hash))
			b.hashes, all = append(b.hashes, hash), append(all, hash)

			if !buckets.Reach(2*i, 2*i+2, d.Size(), new(Budget)) {
				continue
			}
			moving := buckets.At(i).hashes
			buckets.At(i).hashes = nil
			for _, hash := range moving {
				require.Equal(t, i, d.Target(hash)/2)
				b := buckets.At(d.Target(hash))
				b.hashes = append(b.hashes, hash)
			}
			d.Advance()

			seen := 0
			for i := d.Skip(0); i < d.Size(); i = d.Skip(i + 1) {
				seen += len(buckets.At(i).hashes)
			}
			require.Len(t, all, seen)
			for _, hash := range all {
				require.True(t, slices.Contains(buckets.At(d.Index(hash)).hashes, hash))
			}
		}
	}
	require.Equal(t, 160, d.Size())
}
