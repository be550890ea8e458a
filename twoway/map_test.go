package twoway

import (
	"fmt"
	"hash/crc32"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func seeded(t *testing.T, seed int, c Config[uint64]) *Map[uint64, uint64] {
	c.Seed = hashfn.SeedOf(uint64(seed))
	m, err := NewWith[uint64, uint64](c)
	require.NoError(t, err)
	return m
}

// strained leaves requests half done and the queue full, so that deletes and
// splits meet them.
var strained = Config[uint64]{StepsPerInsert: 1, StageFraction: 0.49}

func TestOtherParametersAgreeWithBuiltinMap(t *testing.T) {
	for _, c := range []Config[uint64]{strained, {StepsPerInsert: 2, Load: minLoad}, {StageFraction: 1e-9, Load: maxLoad}} {
		dicttest.RunModel(t, opener[uint64, uint64](c))
	}
}

func TestConfigErrorsNameTheField(t *testing.T) {
	for want, c := range map[string]Config[int]{
		"Load is 0.01; it must be from 0.0625 to 64, or 0 for the default":          {Load: 0.01},
		"Load is -1; it must be from 0.0625 to 64, or 0 for the default":            {Load: -1},
		"Load is +Inf; it must be from 0.0625 to 64, or 0 for the default":          {Load: math.Inf(1)},
		"Load is NaN; it must be from 0.0625 to 64, or 0 for the default":           {Load: math.NaN()},
		"StageFraction is 0.5; it must be above 0 and below 0.5":                    {StageFraction: 0.5},
		"StageFraction is -0.25; it must be above 0 and below 0.5":                  {StageFraction: -0.25},
		"StageFraction is NaN; it must be above 0 and below 0.5":                    {StageFraction: math.NaN()},
		"StepsPerInsert is -1; it must be from 1 to 65536, or 0 for the default":    {StepsPerInsert: -1},
		"StepsPerInsert is 65537; it must be from 1 to 65536, or 0 for the default": {StepsPerInsert: 65537},
	} {
		_, err := NewWith[int, int](c)
		require.EqualError(t, err, "twoway: Config."+want)
	}
}

func TestEntriesTakeAtMost56Bytes(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, n := range []int{2000, 100_000} {
		_, held := dicttest.Held(func() *Map[uint64, uint64] {
			m := New[uint64, uint64](n)
			for i := range n {
				m.Insert(dicttest.Key(i), 0)
			}
			return m
		})
		require.LessOrEqual(t, held, 56*n)
	}
}

func TestGrowthAllocatesAPageAtATime(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m := seeded(t, 1, Config[uint64]{})
	most := 0
	for i := range dicttest.Size(300_000) {
		before := m.Stats().Bytes
		m.Insert(dicttest.Key(i), 0)
		most = max(most, m.Stats().Bytes-before)
	}
	require.LessOrEqual(t, most, 520<<10)
}

func TestLongestChainCountsPastTheHistogram(t *testing.T) {
	m := seeded(t, 1, Config[uint64]{Capacity: 200, Hash: dicttest.Fixed(func(uint64) uint64 { return 0 })})
	for key := range uint64(200) {
		m.Insert(key, 0)
		require.EqualValues(t, key+1, m.Stats().LongestChain)
	}
	for key := range uint64(200) {
		m.Delete(key)
	}
	require.Zero(t, m.Stats().LongestChain)
}

// The same seed and calls must give the same order, and the same chains, on
// every architecture.
func TestSeedFixesOrderAndChains(t *testing.T) {
	m, err := NewWith[int, int](Config[int]{Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	for i := range 400 {
		m.Insert(i-200, i)
		if i%3 == 0 {
			m.Delete(i/2 - 200)
		}
	}
	order, chains := crc32.NewIEEE(), crc32.NewIEEE()
	for key := range m.All() {
		fmt.Fprintln(order, key)
	}
	for _, c := range m.t.allChains() {
		fmt.Fprintln(chains, c.head, c.length)
	}
	require.Equal(t, "3328735d 938dff0e", fmt.Sprintf("%08x %08x", order.Sum32(), chains.Sum32()))
}
