package cuckoo

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/tables/engine"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A batcher is a Map or a StringMap.
type batcher[K comparable, V any] interface {
	Lookup(K) (V, bool)
	LookupBatch([]K, []V, []bool)
}

// expectBatch compares LookupBatch with Lookup, under each set of vectors that this
// processor has.
func expectBatch[K, V comparable](t *testing.T, m batcher[K, V], keys []K) {
	t.Helper()
	runs := []func([]K, []V, []bool) int{func(keys []K, values []V, found []bool) int {
		m.LookupBatch(keys, values, found)
		return len(keys)
	}}
	// LookupBatch skips its batches on a small table.
	if m, ok := m.(*Map[K, V]); ok {
		runs = append(runs, func(keys []K, values []V, found []bool) int { return lookupBatches(m.table(), keys, values, found) })
	}
	if m, ok := any(m).(*StringMap[V]); ok {
		runs = append(runs, func(keys []K, values []V, found []bool) (done int) {
			var b engine.Batch
			for ; len(keys)-done >= batchKeys; done += batchKeys {
				m.table().findWholeBatch(&b, (*[batchKeys]string)(any(keys[done:]).([]string)))
				for i, p := range b.Slots {
					if values[done+i], found[done+i] = *new(V), p != nil; p != nil {
						values[done+i] = *(*V)(p)
					}
				}
			}
			return done
		})
	}

	defer func(best cpu.Vectors) { engine.Vectors = best }(engine.Vectors)
	for engine.Vectors = range cpu.BestVectors() + 1 {
		for _, run := range runs {
			values, found := make([]V, len(keys)+1), make([]bool, len(keys)+1)
			for i := range keys {
				values[i], found[i] = m.Lookup(keys[len(keys)-1-i]) // stale results to overwrite
			}
			done := run(keys, values, found)
			require.Greater(t, done, len(keys)-batchKeys)
			for i, key := range keys[:done] {
				if value, ok := m.Lookup(key); values[i] != value || found[i] != ok {
					t.Fatalf("vectors %d: key %v gave %v, %t; want %v, %t", engine.Vectors, key, values[i], found[i], value, ok)
				}
			}
			require.False(t, found[len(keys)], "wrote past the keys")
		}
	}
}

// checkHalfPresent inserts every other key, and looks them all up.
func checkHalfPresent[K comparable](t *testing.T, c Config[K], n int, key func(int) K) {
	m := seeded[K, int](t, c)
	keys := make([]K, 2*n+1)
	for i := range keys {
		if keys[i] = key(i); i%2 == 1 {
			m.Insert(key(i), i)
		}
	}
	expectBatch(t, m, keys)
}

func TestLookupBatchAgreesWithLookup(t *testing.T) {
	for _, n := range []int{0, 8, 9, 31, 32, 400, dicttest.Size(130_000)} {
		checkHalfPresent(t, Config[uint64]{}, n, func(i int) uint64 { return dicttest.Key(i) * uint64(i) })
		checkHalfPresent(t, Config[int32]{Capacity: n}, n, func(i int) int32 { return int32(-i) })
		checkHalfPresent(t, Config[string]{}, min(n, 90_000), func(i int) string { return fmt.Sprintf("%0*d", i%40, i) })
	}
	overflowing := Config[int]{Hash: dicttest.Fixed(func(key int) uint64 { return uint64(key % 3) })}
	checkHalfPresent(t, overflowing, 200, func(i int) int { return i })
}

func TestStringMapLookupBatchAgreesWithLookup(t *testing.T) {
	byLength := dicttest.Fixed(func(key string) uint64 { return uint64(len(key)) })
	for n, c := range map[int]Config[string]{0: {}, 400: {}, dicttest.Size(90_000): {}, 450: {Hash: byLength}} {
		m := seededStrings[int](t, c)
		keys := make([]string, 2*n+1)
		for i := range keys {
			if keys[i] = fmt.Sprintf("%0*d", i%41, i); i%2 == 1 {
				m.Insert(keys[i], i)
			}
		}
		expectBatch(t, m, keys)
	}
}

func TestLookupBatchMayOverwriteItsKeys(t *testing.T) {
	m := New[int, int](0)
	keys, want := make([]int, 200), make([]int, 200)
	for i := range keys {
		m.Insert(i, i+1)
		keys[i], want[i] = i, i+1
	}
	m.LookupBatch(keys, keys, make([]bool, len(keys)))
	require.Equal(t, want, keys)
}

func TestLookupBatchAllocatesNothing(t *testing.T) {
	m := New[uint64, int](0)
	fill(m, 300)
	keys, values, found := make([]uint64, 200), make([]int, 200), make([]bool, 200)
	require.Zero(t, dicttest.Allocated(func() { m.LookupBatch(keys, values, found) }))
}

func TestLookupBatchRefusesShortResults(t *testing.T) {
	m, values := New[int, int](0), []int{7, 7}
	require.PanicsWithValue(t, "cuckoo: LookupBatch has 2 keys, but room for 2 values and 1 found flags", func() {
		m.LookupBatch([]int{1, 2}, values, make([]bool, 1, 2))
	})
	require.Equal(t, []int{7, 7}, values)
}
