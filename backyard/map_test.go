package backyard

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func opener[K comparable, V any](own Config[K]) dicttest.Opener[K, V] {
	return func(c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
		own.Capacity, own.Seed, own.Hash = c.Capacity, c.Seed, c.Hash
		m, err := NewWith[K, V](own)
		return dicttest.Adapt[K, V](m, err, (*Map[K, V]).check, func(s Stats) dicttest.Gauges {
			return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.Backyard}
		})
	}
}

func open[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	return opener[K, V](Config[K]{})(c)
}

var subject = dicttest.Subject{
	Open: dicttest.Instantiate(open, open, open, open, open, open),
	New:  func(n int) dicttest.Table[uint64, uint64] { return New[uint64, uint64](n) },
}

func TestConformance(t *testing.T) { subject.Run(t) }
func FuzzMap(f *testing.F)         { subject.Fuzz(f) }

// variants are the settings that take other paths than the default.
var variants = []Config[uint64]{
	{BinChoices: 1, BinSize: 1},
	{BinSize: 21, MovesPerInsert: minMoves},
	{PerfectBins: true},
	{PerfectBins: true, BinChoices: 1, BinSize: 64},
}

func TestVariantsAgreeWithBuiltinMap(t *testing.T) {
	for _, c := range variants {
		dicttest.RunModel(t, opener[uint64, uint64](c))
	}
}

// seeded returns a Map with a fixed seed.
func seeded(t *testing.T, c Config[uint64]) *Map[uint64, uint64] {
	t.Helper()
	c.Seed = hashfn.SeedOf(1)
	m, err := NewWith[uint64, uint64](c)
	require.NoError(t, err)
	return m
}

func TestABinMayLieInSeveralPages(t *testing.T) {
	const n = 60
	type value [paged.PageBytes / groupSlots]byte
	m, err := NewWith[int, value](Config[int]{Capacity: n, Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	for key := range n {
		m.Insert(key, value{byte(key)})
	}
	for key := range n {
		v, ok := m.Lookup(key)
		require.True(t, ok && v[0] == byte(key), "key %d", key)
	}
}

func TestConfigErrorsNameTheField(t *testing.T) {
	_, err := NewWith[int, int](Config[int]{Slack: -0.5, BinSize: 65, BinChoices: 3, MovesPerInsert: 1})
	require.ErrorContains(t, err, "backyard: Config.Slack is -0.5; it must be from 0 to 1")
	require.ErrorContains(t, err, "backyard: Config.BinSize is 65; it must be from 1 to 64")
	require.ErrorContains(t, err, "backyard: Config.BinChoices is 3; it must be from 1 to 2")
	require.ErrorContains(t, err, "backyard: Config.MovesPerInsert is 1; it must be from 4 to 1024")
	_, err = NewWith[int, int](Config[int]{Slack: math.NaN()})
	require.ErrorContains(t, err, "Config.Slack is NaN")
}

func TestSlackSetsTheSpace(t *testing.T) {
	const n = 300_000
	for _, slack := range []float64{0.035, 0.05, defaultSlack, 0.25, 1} {
		t.Run(fmt.Sprint(slack), func(t *testing.T) {
			s := seeded(t, Config[uint64]{Capacity: n, Slack: slack}).Stats()
			spare := float64(s.Bins*s.BinSize+s.Cells)/n - 1
			require.GreaterOrEqual(t, spare, slack/2)
			require.LessOrEqual(t, spare, slack+0.005)
		})
	}
}

func TestDefaultMapIsLittleLargerThanItsData(t *testing.T) {
	const n = 1_000_000
	_, held := dicttest.Held(func() *Map[uint64, uint64] { return New[uint64, uint64](n) })
	require.Less(t, float64(held), 1.15*16*n)
}

// The entries are narrower on a 32-bit machine, and fill many pages.
func TestOrderIsFixedBySeed(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, err := NewWith[int, [6]string](Config[int]{Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	for key := range 20_000 {
		m.Insert(key, [6]string{})
	}
	var digest uint64
	for key := range m.All() {
		digest = 31*digest + uint64(key)
	}
	require.Equal(t, uint64(0x483e2447f388c640), digest)
}
