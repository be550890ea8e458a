package wire

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// withBatch saves and reads the keys from 0 up to n.
func withBatch(t *testing.T, n int, use func(*Batch[int, int8])) {
	var file bytes.Buffer
	require.NoError(t, Write(&file, n, slices.All(slices.Repeat([]int8{1}, n))))
	require.NoError(t, Read(&file, func(b *Batch[int, int8]) error { use(b); return nil }))
}

func TestScatteredSpreadsEveryPrefix(t *testing.T) {
	for _, n := range []int{0, 1, 1000, 4096, 4097, 20_000} {
		withBatch(t, n, func(b *Batch[int, int8]) {
			var keys []int
			var tenths [10]int
			for key := range b.Scattered() {
				keys = append(keys, key)
				if tenths[10*key/n]++; slices.Max(tenths[:])-slices.Min(tenths[:]) > 8 {
					t.Fatalf("the first %d of %d keys fall %v", len(keys), n, tenths)
				}
			}
			slices.Sort(keys)
			require.Len(t, keys, n)
			require.Len(t, slices.Compact(keys), n)
		})
	}
}

func TestABatchIsWiped(t *testing.T) {
	var chunks [][]entry[int, int8]
	withBatch(t, 10_000, func(b *Batch[int, int8]) { chunks = slices.Clone(b.chunks) })
	require.Equal(t, make([]entry[int, int8], 10_000), slices.Concat(chunks...))
}

// A recorder keeps the keys that it is asked about.
type recorder []int

func (r *recorder) LookupBatch(keys []int, values []int8, found []bool) {
	*r = append(*r, keys...)
	values[len(keys)-1], found[len(keys)-1] = 9, true
}

func TestWarmingLooksEachKeyUpShortlyBeforeYieldingIt(t *testing.T) {
	const n = 10_001
	withBatch(t, n, func(b *Batch[int, int8]) {
		var asked recorder
		next := 0
		for key, value := range b.warming(&asked) {
			if key != next || value != 1 || asked[key] != key || len(asked) > key+warmKeys {
				t.Fatalf("entry %d is %d: %d, after %d lookups", next, key, value, len(asked))
			}
			next++
		}
		require.Equal(t, n, next)
	})
}
