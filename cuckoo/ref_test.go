package cuckoo

import (
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A counter is a Map or a StringMap.
type counter interface {
	aviary.Dictionary[string, int]
	Ref(string) *int
	check() error
}

func eachCounter(t *testing.T, f func(m counter)) {
	for _, c := range []Config[string]{{}, {Hash: dicttest.Fixed(func(key string) uint64 { return uint64(len(key)) })}} {
		f(seeded[string, int](t, c))
		f(seededStrings[int](t, c))
	}
	f(new(Map[string, int]))
	f(new(StringMap[int]))
}

func TestRefCountsAsTheBuiltinMapDoes(t *testing.T) {
	eachCounter(t, func(m counter) {
		want := map[string]int{}
		for i := range dicttest.Size(5000) {
			word := padded(i*i%997, i%3*12)
			*m.Ref(word)++
			want[word]++
		}
		require.NoError(t, m.check())
		require.Equal(t, want, maps.Collect(m.All()))
	})
}

func TestAStaleRefGivesNoNewKeyAValue(t *testing.T) {
	const n = 200
	eachCounter(t, func(m counter) {
		var stale []*int
		for i := range n {
			stale = append(stale, m.Ref(padded(i, i%30)))
		}
		for i := range n {
			stale = append(stale, m.Ref(padded(i, i%30)))
			m.Delete(padded(i, i%30))
		}
		for _, p := range stale {
			*p = 99
		}
		for i := range 2 * n {
			require.Zero(t, *m.Ref(padded(i, i%30)))
		}
		require.NoError(t, m.check())
	})
}

func TestRefTreatsFloatsAsTheBuiltinMapDoes(t *testing.T) {
	var m Map[float64, int]
	*m.Ref(0)++
	*m.Ref(math.Copysign(0, -1))++
	for key, n := range m.All() {
		require.True(t, math.Signbit(key) && n == 2)
	}

	*m.Ref(math.NaN())++
	p := m.Ref(math.NaN())
	clone := m.Clone()
	*p = 7
	require.Equal(t, []int{1, 2, 7}, slices.Sorted(aviary.Values(&m)))
	require.Equal(t, []int{0, 1, 2}, slices.Sorted(aviary.Values(clone)))
}

func TestLookupRefNeverInserts(t *testing.T) {
	var numbers Map[int, int]
	var texts StringMap[int]
	require.True(t, numbers.LookupRef(1) == nil && texts.LookupRef("a") == nil)
	require.True(t, numbers.IsZero() && texts.IsZero())
	long := "a key that is too long for its slot"
	numbers.Insert(1, 2)
	texts.Insert(long, 2)
	*numbers.LookupRef(1) += 5
	*texts.LookupRef(long) += 5
	require.True(t, numbers.LookupRef(2) == nil && texts.LookupRef("a") == nil)
	require.Equal(t, [4]int{7, 7, 1, 1}, [4]int{numbers.Get(1), texts.Get(long), numbers.Len(), texts.Len()})
}
