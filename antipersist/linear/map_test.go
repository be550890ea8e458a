package linear

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func open[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	m, err := NewWith[K, V](Config[K]{Capacity: c.Capacity, Seed: c.Seed, Hash: c.Hash})
	return dicttest.Adapt[K, V](m, err, (*Map[K, V]).check, gauges)
}

func gauges(s Stats) dicttest.Gauges { return dicttest.Gauges{Bytes: s.Bytes} }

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

func TestTheGreatestLoadAgreesWithTheModel(t *testing.T) {
	dicttest.RunModel(t, func(c dicttest.Config[uint64]) (*dicttest.Dict[uint64, uint64], error) {
		m, err := NewWith[uint64, uint64](Config[uint64]{Capacity: c.Capacity, Seed: c.Seed, Hash: c.Hash, Load: maxLoad})
		return dicttest.Adapt[uint64, uint64](m, err, (*Map[uint64, uint64]).check, gauges)
	})
}

func TestConfigErrorsNameTheCause(t *testing.T) {
	for _, load := range []float64{-1, 0.24, 0.91, math.NaN(), math.Inf(1)} {
		_, err := NewWith[int, int](Config[int]{Load: load})
		require.ErrorContains(t, err, "linear: Config.Load is ")
		require.ErrorContains(t, err, "it must be from 0.25 to 0.9")
	}
	_, err := NewWith[*int, int](Config[*int]{})
	require.ErrorContains(t, err, "linear: key type *int has no single encoding and order")
	require.PanicsWithError(t, err.Error(), func() { New[*int, int](0) })
}

func TestLoadSizesTheTable(t *testing.T) {
	const n = 10_000
	require.InEpsilon(t, n/defaultLoad, New[int, int](n).Stats().Slots, 0.003)
	require.InEpsilon(t, n/0.5, seeded[int, int](t, Config[int]{Capacity: n, Load: 0.5}).Stats().Slots, 0.003)
	require.Less(t, float64(New[uint64, uint64](n).Stats().Bytes), 21.5*n)
}

func TestASmallMapIsSmall(t *testing.T) {
	_, held := dicttest.HeldByEach(func() *Map[int, int] {
		m := New[int, int](0)
		m.Insert(1, 1)
		m.Insert(2, 2)
		return m
	})
	require.Less(t, held, 448)
}

func TestAGrownTableIsSmallOnAverage(t *testing.T) {
	const n, seeds = 10_000, 400
	slots := 0.0
	for seed := range uint64(seeds) {
		m := seeded[uint64, uint64](t, Config[uint64]{Seed: hashfn.SeedOf(seed)})
		m.t.resize(n, none, nil)
		slots += float64(m.Stats().Slots) / (n * seeds)
	}
	require.InDelta(t, 1/defaultLoad/math.Ln2, slots, 0.06, "slots per entry")
}

func TestAVacancyRemainsAtTheFirstResizePoint(t *testing.T) {
	for seed := range uint64(600) {
		c := Config[int]{Seed: hashfn.SeedOf(seed), Capacity: int(seed % 200), Load: []float64{minLoad, 0, maxLoad}[seed%3]}
		m := seeded[int, int](t, c)
		require.Greater(t, m.t.band.Hi, c.Capacity)
		require.Less(t, m.t.band.Hi, len(m.t.marks), "%+v", c)
	}
}

func TestResizePointsDoNotCrowdAboveCapacity(t *testing.T) {
	const n, seeds = 640, 1000
	near := 0
	for seed := range uint64(seeds) {
		if seeded[int, int](t, Config[int]{Capacity: n, Seed: hashfn.SeedOf(seed)}).t.band.Hi <= n+n/32 {
			near++
		}
	}
	require.Less(t, near, seeds*7/32, "each of those lengths must have chance under 7/n")
}

func TestLookupOfConvertedBytesAllocatesNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, key := New[string, *dicttest.Payload](0), []byte("key")
	m.Insert("key", nil)
	require.Zero(t, dicttest.Allocated(func() { m.Lookup(string(key)) }))
}
