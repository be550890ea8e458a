package deamortized

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// requireBounded checks the moves of every operation so far, and the probes: a
// lookup exceeds six only by following an overflow chain.
func requireBounded(t *testing.T, m *Map[uint64, uint64], meter *dicttest.Meter, moves int) {
	t.Helper()
	s := m.Stats()
	require.LessOrEqual(t, s.MostMoves, moves)
	require.LessOrEqual(t, meter.MostPerInsert, 1+moves)
	require.LessOrEqual(t, meter.MostPerRead, 1)
	require.Zero(t, s.QueueOverflows+s.DetectorOverflows)
	require.Less(t, s.LongestQueue, 32)
}

func TestWorkIsBoundedUnderChurn(t *testing.T) {
	dicttest.SkipIfChecked(t)
	dicttest.EachCuckooFamily(t, func(t *testing.T, meter *dicttest.Meter, first bool) {
		sizes := []int{1000, dicttest.Size(10_000)}
		if first {
			sizes = append(sizes, dicttest.Large())
		}
		for _, n := range sizes {
			for _, random := range []bool{false, true} {
				m := seeded(t, Config[uint64]{Capacity: n, Hash: meter.Hash, DetectCycles: n == 1000})
				before := m.Stats().Bytes
				meter.Churn(t, m, n, random, func() { require.Equal(t, before, m.Stats().Bytes) })
				requireBounded(t, m, meter, 3)
				require.Positive(t, m.Stats().LongestQueue, "no walk was ever suspended")
			}
		}
	})
}

func TestWorkIsBoundedWhileGrowing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	dicttest.EachCuckooFamily(t, func(t *testing.T, meter *dicttest.Meter, first bool) {
		n := dicttest.Size(100_000)
		if first {
			n = dicttest.Size(1_000_000)
		}
		m := seeded(t, Config[uint64]{Hash: meter.Hash})
		before := m.Stats()
		for key := range uint64(n) {
			meter.Insert(t, m, key)
			after := m.Stats()
			if after.Bytes-before.Bytes > 256<<10+8192 || after.Len > after.Capacity {
				t.Fatalf("one Insert went from %+v to %+v", before, after)
			}
			before = after
		}
		require.NoError(t, m.check())
		s := m.Stats()
		require.LessOrEqual(t, max(s.MostMoves, meter.MostPerInsert-1), 3+8)
		require.Less(t, s.LongestQueue, 32)
		require.Zero(t, s.QueueOverflows)
	})
}

func TestGrowthLeavesLittleGarbage(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m := seeded(t, Config[uint64]{})
	allocated := dicttest.Allocated(func() {
		for i := range 200_000 {
			m.Insert(dicttest.Key(i), 0)
		}
	})
	require.Less(t, allocated, m.Stats().Bytes+6*paged.PageBytes)
}

func TestMovesPerInsertIsHonoured(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, moves := range []int{2, 5, 20} {
		meter := dicttest.NewMeter(hashfn.Default[uint64])
		m := seeded(t, Config[uint64]{Capacity: 2000, Hash: meter.Hash, MovesPerInsert: moves, Slack: 0.25/float64(moves) + 0.1})
		meter.Churn(t, m, 2000, true, func() {})
		require.Equal(t, moves, m.Stats().MostMoves)
		require.Equal(t, 1+moves, meter.MostPerInsert)
	}
}

func TestOverflowLosesNothingAndIsCounted(t *testing.T) {
	const n = 400
	for _, detect := range []bool{false, true} {
		m := seeded(t, Config[uint64]{Capacity: n, DetectCycles: detect, Hash: dicttest.Fixed(func(k uint64) uint64 { return k % 2 })})
		for key := range uint64(n) {
			m.Insert(key, key)
		}
		require.NoError(t, m.check())
		s := m.Stats()
		require.Equal(t, n-4, s.Queued)
		require.Greater(t, s.QueueOverflows, n/2)
		require.Positive(t, s.Stashes)
		require.Equal(t, defaultMoves, s.MostMoves)
	}
}

func TestAGrownMapHasItsWholeQueue(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 2048 // a capacity that doubling reaches
	for seed := range uint64(dicttest.Size(4000) / 40) {
		m, err := NewWith[uint64, uint64](Config[uint64]{Seed: hashfn.SeedOf(seed)})
		require.NoError(t, err)
		var full Stats
		for i := range 11 * n {
			if i == n {
				full = m.Stats()
			}
			m.Delete(dicttest.Key(i - n))
			m.Insert(dicttest.Key(i), 0)
		}
		require.Equal(t, full.Bytes, m.Stats().Bytes, "seed %d", seed)
		require.Zero(t, m.Stats().QueueOverflows, "seed %d", seed)
	}
}

func TestNoLegalConfigGrowsWithinItsCapacity(t *testing.T) {
	dicttest.SkipIfChecked(t)
	n := dicttest.Large() / 5
	for _, moves := range []int{2, 3, 5, 10} {
		for _, detect := range []bool{false, true} {
			meter := dicttest.NewMeter(hashfn.Default[uint64])
			m := seeded(t, Config[uint64]{Capacity: n, Hash: meter.Hash, MovesPerInsert: moves, Slack: 0.05, DetectCycles: detect})
			before := m.Stats().Bytes
			meter.Churn(t, m, n, detect, func() { require.Equal(t, before, m.Stats().Bytes) })
			requireBounded(t, m, meter, moves)
		}
	}
}
