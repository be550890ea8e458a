package cuckoo

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/cpu"
	"github.com/aviary/aviary/internal/dicttest"
)

// checkBatch compares LookupBatch with Lookup, and each vector kernel that this
// processor has with the plain code, step by step.
func checkBatch[K, V comparable](t *testing.T, m *Map[K, V], keys []K) {
	t.Helper()
	defer func(best cpu.Vectors) { vectors = best }(vectors)
	for vectors = range cpu.BestVectors() + 1 {
		values, found := make([]V, len(keys)+1), make([]bool, len(keys)+1)
		for i := range keys {
			values[i], found[i] = m.Lookup(keys[len(keys)-1-i]) // stale results to overwrite
		}
		expect := func(n int) {
			for i, key := range keys[:n] {
				if value, ok := m.Lookup(key); values[i] != value || found[i] != ok {
					t.Fatalf("vectors %d: key %v gave %v, %t; want %v, %t", vectors, key, values[i], found[i], value, ok)
				}
			}
		}

		// LookupBatch skips these steps on a small Map.
		for at := 0; at+batchKeys <= len(keys); at += batchKeys {
			var got, want batch
			keys := (*[batchKeys]K)(keys[at:])
			for i, key := range keys {
				want.hashes[i] = m.d.hasher.Hash(key)
			}
			m.d.locate(&want)
			m.d.hashBatch(&got, keys)
			m.d.locateWith(vectors, &got)
			got.wanted = want.wanted // only hints
			require.True(t, got == want, "vectors %d, batch at %d", vectors, at)
			m.d.resolve(&got, keys, (*[batchKeys]V)(values[at:]), (*[batchKeys]bool)(found[at:]))
		}
		expect(len(keys) / batchKeys * batchKeys)

		slices.Reverse(values[:len(keys)])
		slices.Reverse(found[:len(keys)])
		m.LookupBatch(keys, values, found)
		expect(len(keys))
		require.False(t, found[len(keys)], "wrote past the keys")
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
	checkBatch(t, m, keys)
}

func TestLookupBatchAgreesWithLookup(t *testing.T) {
	for _, n := range []int{0, 31, 32, 400, dicttest.Size(130_000)} {
		checkHalfPresent(t, Config[uint64]{}, n, func(i int) uint64 { return dicttest.Key(i) * uint64(i) })
		checkHalfPresent(t, Config[int32]{Capacity: n}, n, func(i int) int32 { return int32(-i) })
		checkHalfPresent(t, Config[string]{}, min(n, 90_000), func(i int) string { return fmt.Sprintf("%0*d", i%40, i) })
	}
	overflowing := Config[int]{Hash: dicttest.Fixed(func(key int) uint64 { return uint64(key % 3) })}
	checkHalfPresent(t, overflowing, 200, func(i int) int { return i })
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
