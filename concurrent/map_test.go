package concurrent

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func TestNilAndZeroMapsReadAsEmpty(t *testing.T) {
	for _, m := range []*Map[int, int]{nil, {}} {
		require.Zero(t, m.Get(0))
		require.False(t, m.Contains(0))
		require.Zero(t, m.Len())
		require.Zero(t, m.Stats())
		require.Empty(t, maps.Collect(m.All()))
		require.Zero(t, m.Clone().Len())
		m.Delete(0)
		m.Clear()
		m.Shrink()
		require.Zero(t, m.Stats(), "nothing has needed storage")
	}
}

func TestASmallMapIsSmall(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, held := dicttest.HeldByEach(func() *Map[int, int] {
		m := New[int, int](0)
		fill(m, 0, 2)
		return m
	})
	require.LessOrEqual(t, held, 1024)
	require.InEpsilon(t, held, m.Stats().Bytes, 0.1)
}

func TestClearAllocatesLittleUntilTheCapacityIsNeeded(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, n := range []int{5000, 100_000, 600_000} {
		m := seeded[int, int](n, nil)
		made := m.Stats()
		require.Less(t, dicttest.Allocated(m.Clear), 1024)
		require.Less(t, dicttest.Allocated(func() { fill(m, 0, n/100) }), made.Bytes/10)
		fill(m, 0, n/8)
		require.Equal(t, made.Slots, m.Stats().Slots)
		require.Zero(t, dicttest.Allocated(func() { fill(m, 0, n) }))
		require.NoError(t, m.check())
	}
}

func TestGrowMakesRoom(t *testing.T) {
	dicttest.SkipIfChecked(t)
	var m Map[int, int]
	for _, n := range []int{3, 1000, 1001, 70_000} {
		m.Grow(n - m.Len())
		require.Zero(t, dicttest.Allocated(func() { fill(&m, 0, n) }))
		require.Zero(t, dicttest.Allocated(func() { m.Grow(0); m.Grow(-1); m.Grow(math.MaxInt) }))
		require.NoError(t, m.check())
	}
	m.Clear()
	m.Grow(100)
	require.Zero(t, dicttest.Allocated(func() { fill(&m, 0, 100) }))

	var steps Map[int, int]
	require.Less(t, dicttest.Allocated(func() {
		for k := range 10_000 {
			steps.Grow(1)
			steps.Insert(k, k)
		}
	}), 10_000*400)
}

func TestKeysAndValuesFollowAll(t *testing.T) {
	m := seeded[int, int](0, nil)
	for k := range 100 {
		m.Insert(k, -k)
	}
	var keys, values []int
	for k, v := range m.All() {
		keys, values = append(keys, k), append(values, v)
	}
	require.Equal(t, keys, slices.Collect(m.Keys()))
	require.Equal(t, values, slices.Collect(m.Values()))
}

func TestNoCallOnAKeyAllocatesWithinCapacity(t *testing.T) {
	allocatesNothing(t, dicttest.Key, uint64(1))
	allocatesNothing(t, strconv.Itoa, new(int))
	allocatesNothing(t, func(i int) any { return i }, uint64(1))
	allocatesNothing(t, dicttest.Key, [maxInline/8 - 1]uint64{1})
}

func allocatesNothing[K comparable, V any](t *testing.T, key func(int) K, value V) {
	n := dicttest.Size(40_000)
	keys := make([]K, 2*n)
	for i := range keys {
		keys[i] = key(i)
	}
	m := seeded[K, V](n, nil)
	require.Zero(t, dicttest.Allocated(func() {
		for _, k := range keys[:n] {
			m.Insert(k, value)
		}
		for i, k := range keys[n:] {
			m.Compute(k, func(V, bool) (V, bool) { return value, false })
			m.Delete(keys[i])
			m.LookupOrInsert(k, value)
			m.Insert(k, m.Get(k))
			m.Compute(k, func(V, bool) (V, bool) { return value, false })
			m.Update(k, func(V, bool) V { return value })
			m.Contains(k)
		}
	}), "%T", m)
	require.Equal(t, n, m.Len())
}

func TestOnlySmallMapsGrowEarly(t *testing.T) {
	m := seeded[int, int](0, nil)
	for last := m.Stats(); last.Slots < 4*earlyGrowthSlots; {
		m.Insert(last.Len, 0)
		now := m.Stats()
		if now.Slots > last.Slots && last.Slots >= 512 {
			percent := 100 * last.Len / last.Slots
			if last.Slots <= earlyGrowthSlots {
				require.InDelta(t, 90, percent, 3, last.Slots)
			} else {
				require.GreaterOrEqual(t, percent, 98, last.Slots)
			}
		}
		last = now
	}
}

func TestEntriesOfEverySize(t *testing.T) {
	holds(t, 1, func(int) struct{} { return struct{}{} }, func(int) struct{} { return struct{}{} })
	holds(t, 256, func(i int) uint8 { return uint8(i) }, func(i int) [3]uint8 { return [3]uint8{1, 2, uint8(i)} })
	holds(t, 1000, func(i int) [3]uint16 { return [3]uint16{2: uint16(i)} }, func(i int) [5]uint8 { return [5]uint8{4: uint8(i)} })
	holds(t, 1000, dicttest.Key, func(i int) [maxInline/8 - 1]uint64 { return [...]uint64{maxInline/8 - 2: uint64(i)} })
	holds(t, 1000, func(i int) int { return i }, func(i int) [20]int { return [20]int{19: i} })
}

// holds takes n keys through every kind of write, with a sound hash and a constant one.
func holds[K, V comparable](t *testing.T, n int, key func(int) K, value func(int) V) {
	for m, n := range map[*Map[K, V]]int{
		seeded[K, V](0, nil): n,
		seeded[K, V](0, dicttest.Fixed(func(K) uint64 { return 0 })): min(n, 100),
	} {
		want := map[K]V{}
		for i := range 2 * n {
			old, replaced := m.Insert(key(i%n), value(i))
			require.True(t, old == want[key(i%n)] && replaced == (i >= n), "%T: %d", m, i)
			want[key(i%n)] = value(i)
		}
		for i := 1; i < n; i += 2 {
			m.Delete(key(i))
			delete(want, key(i))
		}
		require.NoError(t, m.check())
		m.Shrink()
		require.NoError(t, m.check())
		require.Equal(t, want, maps.Collect(m.All()))
	}
}
