package aviary_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
)

func mapOf[K comparable, V any](entries map[K]V) *cuckoo.Map[K, V] {
	m := cuckoo.New[K, V](0)
	for key, value := range entries {
		m.Insert(key, value)
	}
	return m
}

// squares maps each number from lo up to hi to its square.
func squares(lo, hi int) map[int]int {
	entries := map[int]int{}
	for i := lo; i < hi; i++ {
		entries[i] = i * i
	}
	return entries
}

func TestKeysAndValuesFollowAll(t *testing.T) {
	m := mapOf(squares(0, 100))
	var keys, values []int
	for key, value := range m.All() {
		keys, values = append(keys, key), append(values, value)
	}
	require.Len(t, keys, 100)
	require.Equal(t, keys, slices.Collect(aviary.Keys(m)))
	require.Equal(t, values, slices.Collect(aviary.Values(m)))
}

func TestKeysAndValuesStopWhenAsked(t *testing.T) {
	m, calls := mapOf(squares(0, 100)), 0
	stop := func(int) bool { calls++; return false }
	aviary.Keys(m)(stop)
	aviary.Values(m)(stop)
	require.Equal(t, 2, calls)
}

func TestKeysReadsTheDictionaryAtEachLoop(t *testing.T) {
	var m cuckoo.Map[int, int]
	keys := aviary.Keys(&m)
	require.Empty(t, slices.Collect(keys))
	m.Insert(7, 0)
	require.Equal(t, []int{7}, slices.Collect(keys))
}

func TestCopyOverwritesSharedKeys(t *testing.T) {
	dst := cuckoo.NewClassic[int, int](0)
	dst.Insert(-1, 1)
	dst.Insert(5, -5)
	src := mapOf(squares(0, 100))
	aviary.Copy(dst, src)
	require.Equal(t, squares(-1, 100), maps.Collect(dst.All()))
	require.Equal(t, squares(0, 100), maps.Collect(src.All()))

	aviary.Copy(src, src)
	require.Equal(t, squares(0, 100), maps.Collect(src.All()))
}

func TestEqualAgreesWithMapsEqual(t *testing.T) {
	nan := math.NaN()
	cases := []map[float64]float64{{}, {1: 0}, {2: 0}, {1: 1}, {1: 0, 2: 0}, {0: 1}, {math.Copysign(0, -1): 1}, {nan: 1}, {1: nan}}
	for _, a := range cases {
		for _, b := range cases {
			other := cuckoo.NewClassic[float64, float64](0)
			aviary.Copy(other, mapOf(b))
			require.Equal(t, maps.Equal(a, b), aviary.Equal(mapOf(a), other), "%v and %v", a, b)
			below := func(x, y float64) bool { return x < y }
			require.Equal(t, maps.EqualFunc(a, b, below), aviary.EqualFunc(mapOf(a), other, below), "%v and %v", a, b)
		}
	}
}

func TestDeleteFuncAsksOnceAboutEachEntry(t *testing.T) {
	want := squares(0, 300)
	m, asked := mapOf(want), 0
	doomed := func(key, value int) bool { return key%2 == 1 || value > 10_000 }
	aviary.DeleteFunc(m, func(key, value int) bool { asked++; return doomed(key, value) })
	maps.DeleteFunc(want, doomed)
	require.Equal(t, 300, asked)
	require.Equal(t, want, maps.Collect(m.All()))
}
