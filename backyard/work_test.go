package backyard

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// churnWithinBounds churns a full Map, checks the work of every operation and
// that nothing grows, and returns the mean share of entries in the backyard. A
// lookup exceeds its probes only by following one of the queue's overflow chains.
func churnWithinBounds(t *testing.T, meter *dicttest.Meter, c Config[uint64], random bool) (m *Map[uint64, uint64], share float64) {
	t.Helper()
	c.Hash = meter.Hash
	m = seeded(t, c)
	before := m.Stats().Bytes
	meter.Churn(t, m, c.Capacity, random, func() { share += float64(m.table().yard.Len()) / float64(100*c.Capacity) })
	s := m.Stats()
	require.Equal(t, before, s.Bytes, "%+v", s)
	require.LessOrEqual(t, max(s.MostMoves, meter.MostPerInsert-1), cmp.Or(c.MovesPerInsert, 6))
	require.LessOrEqual(t, meter.MostPerRead, 1)
	require.Zero(t, s.QueueOverflows)
	require.Less(t, s.LongestQueue, 16)
	require.NoError(t, m.check())
	return m, share
}

func TestWorkIsBoundedUnderChurn(t *testing.T) {
	dicttest.SkipIfChecked(t)
	dicttest.EachCuckooFamily(t, func(t *testing.T, meter *dicttest.Meter, first bool) {
		sizes := []int{1000, dicttest.Size(5000)}
		if first {
			sizes = append(sizes, dicttest.Large())
		}
		for _, n := range sizes {
			for _, random := range []bool{false, true} {
				_, share := churnWithinBounds(t, meter, Config[uint64]{Capacity: n}, random)
				require.InDelta(t, 0.015, share, 0.005)
			}
		}
	})
}

// In a small Map the margin for chance hides any error in the mean, so compare
// the peak with the share that a huge one has room for.
func TestBackyardHasRoomForTheFirstTurnover(t *testing.T) {
	dicttest.SkipIfChecked(t)
	if testing.Short() {
		t.Skip("chance would swamp a small Map")
	}
	const n, huge = 200_000, 1 << 30
	for _, slack := range []float64{0.04, defaultSlack} {
		m, peak := seeded(t, Config[uint64]{Capacity: n, Slack: slack}), 0
		for i := range 2 * n {
			m.Delete(dicttest.Key(i - n))
			m.Insert(dicttest.Key(i), 0)
			peak = max(peak, m.table().yard.Len())
		}
		require.Less(t, float64(peak)/n, 0.9*float64(m.table().yard.overflow.room(huge))/huge, "Slack %v", slack)
	}
}

func TestBackyardFitsItsModel(t *testing.T) {
	dicttest.SkipIfChecked(t)
	meter := dicttest.NewMeter(hashfn.Default[uint64])
	for _, choices := range []int{1, 2} {
		for _, size := range []int{1, 4, 16, 64} {
			for _, slack := range []float64{0.001, 0.2} {
				c := Config[uint64]{Capacity: dicttest.Size(4000), BinChoices: choices, BinSize: size, Slack: slack}
				_, share := churnWithinBounds(t, meter, c, slack < 0.1)
				require.LessOrEqual(t, share, 1.1*settingsOf(&c).overflow().share+0.001, "%+v", c)
			}
		}
	}
}

func TestNoLegalConfigGrowsWithinItsCapacity(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, choices := range []int{1, 2} {
		for _, size := range []int{1, 16, 64} {
			c := Config[uint64]{Capacity: dicttest.Size(10_000), BinChoices: choices, BinSize: size, Slack: 1e-9, MovesPerInsert: 4, PerfectBins: size == 16}
			t.Run(fmt.Sprint(choices, size), func(t *testing.T) { churnWithinBounds(t, dicttest.NewMeter(hashfn.Default[uint64]), c, false) })
		}
	}
}

func TestWorkIsBoundedWhileGrowing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	dicttest.EachCuckooFamily(t, func(t *testing.T, meter *dicttest.Meter, first bool) {
		n := dicttest.Size(70_000)
		if first {
			n = dicttest.Size(1_000_000)
		}
		m := seeded(t, Config[uint64]{Hash: meter.Hash, PerfectBins: !first})
		before := m.Stats()
		for key := range uint64(n) {
			meter.Insert(t, m, key)
			after := m.Stats()
			if after.Bytes-before.Bytes > 256<<10+8192 || after.Len > after.Capacity || after.Backyard > 20+after.Len/50 {
				t.Fatalf("one Insert went from %+v to %+v", before, after)
			}
			before = after
		}
		require.NoError(t, m.check())
		require.LessOrEqual(t, max(before.MostMoves, meter.MostPerInsert-1), 6+16+8)
		require.Zero(t, before.QueueOverflows)
		require.Less(t, before.Cells, before.Capacity/10+500, "the backyard outgrew its share and its margin")
	})
}

func TestOverflowMatchesPoisson(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 100_000
	for size, percent := range map[int]float64{8: 13.96, 16: 9.92, 64: 4.98} {
		first, _ := poissonExcess(float64(size), size)
		require.InDelta(t, percent, 100*first/float64(size), 0.005)

		m := seeded(t, Config[uint64]{Capacity: n, BinChoices: 1, BinSize: size, Slack: 1e-9})
		for key := range uint64(n) {
			m.Insert(key, 0)
		}
		require.InDelta(t, percent, 100*float64(m.Stats().Backyard)/n, 0.3)
	}
}

func TestEntriesReturnToTheirBins(t *testing.T) {
	n := dicttest.Size(20_000)
	m := seeded(t, Config[uint64]{Capacity: n, BinChoices: 1, BinSize: 8})
	for key := range uint64(n) {
		m.Insert(key, 0)
	}
	outside := m.Stats().Backyard
	require.Greater(t, outside, n/12)
	for key := range uint64(n * 9 / 10) { // the oldest, which got the bins
		m.Delete(key)
	}
	for range outside {
		m.Insert(0, 0)
		m.Delete(0)
	}
	require.Zero(t, m.Stats().Backyard)
}

// compared returns the most keys in one bin that a search for hash compares.
func compared(b *bins, hash uint64) (most int) {
	for hashes := binHashes(hash); hashes != 0; hashes = hashes.rest() {
		bin := b.index.Index(hashes.first())
		if b.perfect != nil {
			most = max(most, b.holder(bin, hash).count())
			continue
		}
		n := 0
		for g := range b.groups {
			n += b.tags.At(bin*b.groups + g).match(tags.Of(hash)).count()
		}
		most = max(most, n)
	}
	return most
}

func TestPerfectBinsCompareOneKey(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 10_000
	for _, size := range []int{16, 64} {
		for _, perfect := range []bool{false, true} {
			t.Run(fmt.Sprint(size, perfect), func(t *testing.T) {
				c := Config[uint64]{Capacity: n, BinSize: size, PerfectBins: perfect}
				m, _ := churnWithinBounds(t, dicttest.NewMeter(hashfn.Default[uint64]), c, false)
				most := 0
				for key := range uint64(2 * n) { // half present, half absent
					most = max(most, compared(&m.table().bins, hashing.Of(&m.table().yard.Hash, 10*n+key)))
				}
				require.Equal(t, perfect, most == 1)
				require.Equal(t, perfect, m.Stats().Redraws > 10)
			})
		}
	}
}

// Every key here has the same tag and bin, so only a byte tells codes apart, and
// most redraws have to start over.
func TestRedrawsAdmitCollidingKeys(t *testing.T) {
	m := seeded(t, Config[uint64]{Capacity: 30, BinSize: 32, BinChoices: 1, Slack: 0.1, PerfectBins: true})
	require.Equal(t, 1, m.Stats().Bins)
	var keys []uint64
	for key := uint64(0); len(keys) < 400; key++ {
		if tags.Of(hashing.Of(&m.table().yard.Hash, key)) == 7 {
			keys = append(keys, key)
		}
	}
	const live = 20
	for i, key := range keys {
		if i >= live {
			_, deleted := m.Delete(keys[i-live])
			require.True(t, deleted)
		}
		m.Insert(key, 0)
		require.NoError(t, m.check())
	}
	require.Greater(t, m.Stats().Redraws, 3)

	// Other insertions pay for the last redraws, and then every key goes home.
	for range 2000 {
		m.Insert(1<<40, 0)
		m.Delete(1 << 40)
	}
	require.Zero(t, m.Stats().Backyard)
	require.LessOrEqual(t, m.Stats().MostMoves, defaultMoves)
}
