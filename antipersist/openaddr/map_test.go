package openaddr

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

var rules = []Rule{YouthRules, AgeRules, Global, Random}

func openWith[K comparable, V any](rule Rule, load float64) dicttest.Opener[K, V] {
	return func(c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
		m, err := NewWith[K, V](Config[K]{Capacity: c.Capacity, Seed: c.Seed, Hash: c.Hash, Rule: rule, Load: load})
		return dicttest.Adapt[K, V](m, err, (*Map[K, V]).check, func(s Stats) dicttest.Gauges {
			return dicttest.Gauges{Bytes: s.Bytes}
		})
	}
}

func open[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	return openWith[K, V](0, 0)(c)
}

var subject = dicttest.Subject{
	Open:               dicttest.Instantiate(open, open, open, open, open, open),
	New:                func(n int) dicttest.Table[uint64, uint64] { return New[uint64, uint64](n) },
	HistoryIndependent: true,
}

func TestConformance(t *testing.T) { subject.Run(t) }
func FuzzOperations(f *testing.F)  { subject.Fuzz(f) }

func TestOtherRulesAgreeWithBuiltinMap(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, rule := range rules[1:] {
		dicttest.RunModel(t, openWith[uint64, uint64](rule, 0.95))
	}
}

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
	for _, load := range []float64{-1, 0.2, 1, math.NaN()} {
		_, err := NewWith[int, int](Config[int]{Load: load, Rule: 4})
		require.ErrorContains(t, err, fmt.Sprintf("openaddr: Config.Load is %v; it must be from 0.25 to 0.99", load))
		require.ErrorContains(t, err, "openaddr: Config.Rule is 4; it must be YouthRules,")
	}
	_, err := NewWith[float32, int](Config[float32]{})
	require.ErrorContains(t, err, "openaddr: key type float32 has no single encoding and order")
	require.PanicsWithError(t, err.Error(), func() { New[float32, int](0) })
}

func TestProbesStayWithinThePapersBound(t *testing.T) {
	dicttest.SkipIfChecked(t)
	n := dicttest.Size(40_000)
	for _, load := range []float64{0.5, 0.6, 0.7, 0.8, 0.9, 0.95} {
		m := seeded[int, int](t, Config[int]{Capacity: n, Load: load})
		for i := range n {
			m.Insert(i, i)
		}
		hits, misses := 0, 0
		for i := range n {
			hits += m.Probes(i)
			misses += m.Probes(n + i)
		}
		stats := m.Stats()
		require.InDelta(t, load, float64(n)/float64(stats.Cells), 0.001)
		require.Equal(t, float64(hits)/float64(n), stats.MeanProbes)
		require.Less(t, stats.MeanProbes, 1/(1-load))
		// Without the early stop, a miss would take the whole of the bound.
		require.InEpsilon(t, hits, misses, 0.1, "load %v", load)
	}
}

func TestHoldsUnderTwentyBytesAnEntry(t *testing.T) {
	require.Less(t, New[uint64, uint64](10_000).Stats().Bytes, 20*10_000)
}

// Replicas on different releases and architectures rely on these.
func TestGoldenOrders(t *testing.T) {
	var orders []string
	for _, rule := range rules {
		numbers := seeded[int, int](t, Config[int]{Capacity: 12, Seed: hashfn.SeedOf(42), Rule: rule})
		words := seeded[string, int](t, Config[string]{Seed: hashfn.SeedOf(42), Rule: rule})
		for i := range 12 {
			numbers.Insert(5*i-22, i)
			words.Insert(fmt.Sprint(i), i)
		}
		orders = append(orders, fmt.Sprint(values(numbers), values(words)))
	}
	require.Equal(t, []string{
		"[2 4 9 0 1 6 3 11 8 10 7 5] [10 11 7 4 3 5 6 1 0 8 9 2]",
		"[0 4 9 8 1 2 3 11 6 10 7 5] [10 4 11 7 3 5 6 9 0 8 1 2]",
		"[0 11 4 9 2 6 3 8 1 10 7 5] [0 7 11 9 3 10 5 6 1 4 8 2]",
		"[0 4 7 2 1 6 3 11 5 8 10 9] [10 4 11 1 3 5 6 9 0 7 8 2]",
	}, orders)
}

func values[K comparable](m *Map[K, int]) (values []int) {
	for _, value := range m.All() {
		values = append(values, value)
	}
	return values
}

func TestLookupOfConvertedBytesAllocatesNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, key := New[string, *dicttest.Payload](0), []byte("key")
	m.Insert("key", nil)
	require.Zero(t, dicttest.Allocated(func() { m.Lookup(string(key)) }))
}
