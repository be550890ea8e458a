package cuckoo

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func TestCapacityHoldsUnderChurnAtEverySmallSize(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for n := 1; n < 100_000; n += 1 + n/8 {
		m := seeded[uint64, int](t, Config[uint64]{Capacity: n, Seed: hashfn.SeedOf(uint64(n))})
		before := m.Stats()
		fill(m, n)
		for i := range dicttest.Size(50_000) {
			m.Delete(dicttest.Key(i))
			m.Insert(dicttest.Key(n+i), 0)
		}
		before.Len = n
		require.Equal(t, before, m.Stats())
	}
}

// The compiler puts a variable on the heap if it is large enough.
func TestHugeValuesAllocateNothingWithinACapacity(t *testing.T) {
	dicttest.SkipIfChecked(t)
	type huge [1<<17 + 1]byte
	const n = 80
	m, texts := seeded[int, huge](t, Config[int]{Capacity: n}), seededStrings[huge](t, Config[string]{Capacity: n})
	keys, values, found := []string{"absent"}, make([]huge, 1), make([]bool, 1)
	require.Zero(t, dicttest.Allocated(func() {
		for i := range 10 * n {
			m.Delete(i - n)
			m.Ref(i)
		}
		texts.Ref("key")
		texts.LookupBatch(keys, values, found)
	}))
}

func TestWideKeysAreHashedOnceATableOutgrowsTheCache(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const small, n = 2048, 100_000
	hashes := 0
	hash := hashfn.Default[[2]uint64](hashfn.SeedOf(1))
	m := seeded[[2]uint64, int](t, Config[[2]uint64]{Hash: dicttest.Fixed(func(k [2]uint64) uint64 { hashes++; return hash(k) })})
	for i := range n {
		if m.Insert([2]uint64{uint64(i)}, i); m.Len() == small {
			require.LessOrEqual(t, hashes, 5*small)
			hashes = 0
		}
	}
	require.Equal(t, n-small, hashes)
	require.NoError(t, m.check())
}

// All's order follows the hashes, so it could be the worst in which to fill a Map
// with the same seed.
func TestCopyUnderOneSeedStaysCompact(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 200_000
	src, dst := seeded[uint64, int](t, Config[uint64]{}), seeded[uint64, int](t, Config[uint64]{})
	fill(src, n)
	mostOverflowed := 0
	for key, value := range src.All() {
		dst.Insert(key, value)
		if dst.table().Overflowed() {
			mostOverflowed = max(mostOverflowed, dst.Stats().Overflowed)
		}
	}
	expectFilled(t, dst, n)
	require.Less(t, mostOverflowed, 32)
	require.Zero(t, dst.Stats().Overflowed)
	require.LessOrEqual(t, dst.Stats().Bytes, src.Stats().Bytes*3/2)
}

func TestGrowMakesRoom(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, have := range []int{0, 10, 5000, 50_000} {
		for _, more := range []int{1, 1000, 80_000} {
			m := seeded[uint64, int](t, Config[uint64]{})
			fill(m, have)
			m.Grow(more)
			require.Zero(t, dicttest.Allocated(func() { m.Grow(more); fill(m, have+more) }), "%d + %d", have, more)
			expectFilled(t, m, have+more)
		}
	}
}

func TestManySmallGrowsTakeLinearTime(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 50_000
	m := seeded[uint64, int](t, Config[uint64]{})
	allocated := dicttest.Allocated(func() {
		for i := range n {
			m.Grow(1)
			m.Insert(dicttest.Key(i), i)
		}
	})
	require.Less(t, allocated, 8*m.Stats().Bytes)
	require.Zero(t, dicttest.Allocated(func() { m.Grow(-1); m.Grow(math.MaxInt) }))
	expectFilled(t, m, n)
}

func TestShrinkReturnsToTheSizeOfANewMap(t *testing.T) {
	n := dicttest.Size(1_000_000)
	m, held := dicttest.Held(func() *Map[uint64, int] {
		m := seeded[uint64, int](t, Config[uint64]{})
		fill(m, n)
		aviary.DeleteFunc(m, func(_ uint64, i int) bool { return i >= 10 })
		m.Shrink()
		return m
	})
	expectFilled(t, m, 10)
	fresh := New[uint64, int](0)
	fill(fresh, 10)
	require.Equal(t, fresh.Stats(), m.Stats())
	require.Less(t, held, 16<<10) // the runtime's own heap wanders by a few KB
	fill(m, 300)
	expectFilled(t, m, 300)
}

func TestTenEntriesTakeUnderAKilobyte(t *testing.T) {
	_, held := dicttest.HeldByEach(func() *Map[string, int] {
		m := New[string, int](0)
		for key := range 10 {
			m.Insert("0123456789"[key:], key)
		}
		return m
	})
	require.Less(t, held, 1000)
}

func TestResizingKeepsEveryPromise(t *testing.T) {
	const n = 300
	for name, resize := range map[string]func(*Map[uint64, int]){
		"Grow":   func(m *Map[uint64, int]) { m.Grow(50_000) },
		"Shrink": (*Map[uint64, int]).Shrink,
	} {
		for _, distinct := range []uint64{1, 16, math.MaxUint64} {
			t.Run(fmt.Sprint(name, distinct), func(t *testing.T) {
				callsLeft := -1
				m := seeded[uint64, int](t, Config[uint64]{Hash: dicttest.Fixed(func(key uint64) uint64 {
					if callsLeft--; callsLeft == 0 {
						panic("hash")
					}
					return key % distinct
				})})
				fill(m, n)
				callsLeft = 8 // of the 16 keys, at the least, that are in buckets
				require.Panics(t, func() { resize(m) })
				expectFilled(t, m, n)

				seen, steps := map[uint64]bool{}, 0
				for key := range m.All() {
					if seen[key], steps = true, steps+1; steps == n/3 {
						resize(m)
					}
				}
				require.Len(t, seen, n)
				require.Equal(t, n, steps)
				expectFilled(t, m, n)
			})
		}
	}
}

func TestSmallCapacitiesHoldUnderEverySeedTried(t *testing.T) {
	dicttest.SkipIfChecked(t)
	try := func(n int, seed uint64) {
		m := seeded[uint64, int](t, Config[uint64]{Capacity: n, Seed: hashfn.SeedOf(seed)})
		before := m.Stats().Bytes
		fill(m, n)
		for i := range 50 {
			m.Delete(dicttest.Key(i))
			m.Insert(dicttest.Key(n+i), 0)
		}
		require.Equal(t, before, m.Stats().Bytes, "capacity %d, seed %d", n, seed)
	}
	try(34, 7410)
	for seed := range uint64(dicttest.Size(60_000)) {
		try(17+int(seed%200), seed)
	}
}
