package hicuckoo

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func open[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	m, err := NewWith[K, V](Config[K]{Capacity: c.Capacity, Seed: c.Seed, Hash: c.Hash})
	return dicttest.Adapt[K, V](m, err, (*Map[K, V]).check, func(s Stats) dicttest.Gauges {
		return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.Stashed}
	})
}

var subject = dicttest.Subject{
	Open:               dicttest.Instantiate(open, open, open, open, open, open),
	New:                func(n int) dicttest.Table[uint64, uint64] { return New[uint64, uint64](n) },
	HistoryIndependent: true,
}

func TestConformance(t *testing.T) { subject.Run(t) }
func FuzzOperations(f *testing.F)  { subject.Fuzz(f) }

// seeded returns a Map with a fixed seed, unless c has one.
func seeded[K comparable, V any](t *testing.T, c Config[K]) *Map[K, V] {
	if c.Seed == (hashfn.Seed{}) {
		c.Seed = hashfn.SeedOf(1)
	}
	m, err := NewWith[K, V](c)
	require.NoError(t, err)
	return m
}

func TestConfigErrorsNameTheCause(t *testing.T) {
	for _, slack := range []float64{-1, 0.09, 4.5, math.NaN(), math.Inf(1)} {
		_, err := NewWith[int, int](Config[int]{Slack: slack})
		require.ErrorContains(t, err, "hicuckoo: Config.Slack is ")
		require.ErrorContains(t, err, "it must be from 0.1 to 4")
	}
	_, err := NewWith[*int, int](Config[*int]{})
	require.ErrorContains(t, err, "hicuckoo: key type *int has no single encoding and order")
	require.PanicsWithError(t, err.Error(), func() { New[*int, int](0) })
}

func TestSlackSizesTheTables(t *testing.T) {
	require.Equal(t, 2250, New[int, int](1000).Stats().Cells)
	require.Equal(t, 4000, seeded[int, int](t, Config[int]{Capacity: 1000, Slack: 1}).Stats().Cells)
	require.LessOrEqual(t, New[uint64, uint64](10_000).Stats().Bytes, 56*10_000)
}

func TestHoveringAtCapacityAllocatesNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m := seeded[int, int](t, Config[int]{Capacity: 1000})
	require.Zero(t, dicttest.Allocated(func() {
		for i := range 1001 {
			m.Insert(i, i)
		}
		m.Delete(0)
	}))
}

func TestLookupOfConvertedBytesAllocatesNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, key := New[string, *dicttest.Payload](0), []byte("key")
	require.Zero(t, dicttest.Allocated(func() { m.Lookup(string(key)) }))
}

// Saved files of nearly equal replicas are nearly equal only if this holds.
func TestOneKeyDisturbsTheOrderInFewPlaces(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n, trials = 2000, 100
	m := seeded[int, int](t, Config[int]{Capacity: n})
	for i := range n {
		m.Insert(i, i)
	}
	follower := map[int]int{}
	order := slices.Collect(aviary.Keys(m))
	for i := 1; i < n; i++ {
		follower[order[i-1]] = order[i]
	}
	breaks := 0
	for key := range trials {
		m.Delete(key)
		order = slices.Collect(aviary.Keys(m))
		for i := 1; i < len(order); i++ {
			if follower[order[i-1]] != order[i] {
				breaks++
			}
		}
		m.Insert(key, key)
	}
	t.Logf("%.2f breaks a key", float64(breaks)/trials)
	require.Less(t, breaks, 6*trials)
}

func TestCopyToAReplicaLeavesTheStashAlone(t *testing.T) {
	dicttest.SkipIfChecked(t)
	src, err := NewWith[int, int](Config[int]{Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	dst := src.Clone()
	for i := range 50_000 {
		src.Insert(i, i)
	}
	for key, value := range src.All() {
		if dst.Insert(key, value); dst.Stats().Stashed > 8 {
			t.Fatalf("%+v", dst.Stats())
		}
	}
}
