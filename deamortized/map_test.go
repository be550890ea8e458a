package deamortized

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func opener[K comparable, V any](own Config[K]) dicttest.Opener[K, V] {
	return func(c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
		own.Capacity, own.Seed, own.Hash = c.Capacity, c.Seed, c.Hash
		m, err := NewWith[K, V](own)
		return dicttest.Adapt[K, V](m, err, (*Map[K, V]).check, func(s Stats) dicttest.Gauges {
			return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.Queued, Rebuilds: s.QueueOverflows}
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

func TestVariantsAgreeWithBuiltinMap(t *testing.T) {
	dicttest.RunModel(t, opener[uint64, uint64](Config[uint64]{DetectCycles: true}))
	dicttest.RunModel(t, opener[uint64, uint64](Config[uint64]{MovesPerInsert: minMoves, Slack: minSlack}))
}

// seeded returns a Map with a fixed seed.
func seeded(t *testing.T, c Config[uint64]) *Map[uint64, uint64] {
	t.Helper()
	c.Seed = hashfn.SeedOf(1)
	m, err := NewWith[uint64, uint64](c)
	require.NoError(t, err)
	return m
}

func TestConfigErrorsNameTheField(t *testing.T) {
	_, err := NewWith[int, int](Config[int]{MovesPerInsert: 1, Slack: 2})
	require.ErrorContains(t, err, "deamortized: Config.MovesPerInsert is 1; it must be from 2 to 1024")
	require.ErrorContains(t, err, "deamortized: Config.Slack is 2; it must be from 0.05 to 0.75")
	_, err = NewWith[int, int](Config[int]{Slack: math.NaN()})
	require.ErrorContains(t, err, "Config.Slack is NaN")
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
	require.Equal(t, uint64(0x714566f4ad9936e), digest)
}
