package cuckoo

import (
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func open[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	m, err := NewWith[K, V](Config[K](c))
	return dicttest.Adapt[K, V](m, err, (*Map[K, V]).check, gauges)
}

func gauges(s Stats) dicttest.Gauges { return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.Overflowed} }

var subject = dicttest.Subject{
	Open: dicttest.Instantiate(open, open, open, open, open, open),
	New:  func(n int) dicttest.Table[uint64, uint64] { return New[uint64, uint64](n) },
}

func TestConformance(t *testing.T) { subject.Run(t) }
func FuzzMap(f *testing.F)         { subject.Fuzz(f) }

func TestZeroMapIsReadyToUse(t *testing.T) {
	for name, write := range map[string]func(*Map[any, int]){
		"Insert": func(m *Map[any, int]) { m.Insert(1, 2) },
		"Update": func(m *Map[any, int]) { m.Update(1, func(int, bool) int { return 2 }) },
		"Ref":    func(m *Map[any, int]) { *m.Ref(1) += 2 },
		"Grow":   func(m *Map[any, int]) { m.Grow(100); m.Insert(1, 2) },
	} {
		var m Map[any, int]
		_, found := m.Lookup(1)
		_, deleted := m.Delete(1)
		flags := []bool{true}
		m.LookupBatch([]any{1}, []int{0}, flags)
		require.False(t, found || deleted || flags[0])
		require.Panics(t, func() { m.Lookup([]int{}) })
		m.Clear()
		m.Shrink()
		require.Empty(t, maps.Collect(m.Clone().All()))
		require.Zero(t, m.Stats())

		write(&m)
		require.Equal(t, map[any]int{1: 2}, maps.Collect(m.All()), name)
	}
}

func TestCopyOfAMapSharesItsEntries(t *testing.T) {
	a := *New[uint64, int](0)
	b := a
	fill(&b, 300)
	expectFilled(t, &a, 300)
}

func TestUpdateHashesOnce(t *testing.T) {
	dicttest.SkipIfChecked(t)
	hashes := 0
	m := seeded[string, int](t, Config[string]{Capacity: 10, Hash: dicttest.Fixed(func(string) uint64 { hashes++; return 0 })})
	m.Insert("", 99)
	m.Delete("")
	hashes = 0
	for want := range 3 {
		m.Update("new", func(old int, ok bool) int {
			require.Equal(t, want, old)
			require.Equal(t, want > 0, ok)
			return old + 1
		})
	}
	require.Equal(t, 3, hashes)
}

func TestUpdateSurvivesItsCallback(t *testing.T) {
	const n = 40
	changes := map[string]func(m *Map[uint64, int], key uint64){
		"nothing":    func(*Map[uint64, int], uint64) {},
		"insert key": func(m *Map[uint64, int], key uint64) { m.Insert(key, -1) },
		"delete key": func(m *Map[uint64, int], key uint64) { m.Delete(key) },
		"swap key":   func(m *Map[uint64, int], key uint64) { m.Delete(key); m.Insert(1, -1) },
		"fill":       func(m *Map[uint64, int], _ uint64) { fill(m, 10*n) },
		"refill":     func(m *Map[uint64, int], _ uint64) { m.Clear(); fill(m, n) },
		"Grow":       func(m *Map[uint64, int], _ uint64) { m.Grow(1000) },
		"Shrink":     func(m *Map[uint64, int], _ uint64) { m.Shrink() },
		"reset":      func(m *Map[uint64, int], _ uint64) { *m = Map[uint64, int]{} },
	}
	for name, change := range changes {
		for _, hash := range []hashfn.Family[uint64]{nil, dicttest.Fixed(func(uint64) uint64 { return 0 })} {
			for _, key := range []uint64{dicttest.Key(0), dicttest.Key(n - 1), dicttest.Key(n)} {
				m := seeded[uint64, int](t, Config[uint64]{Hash: hash})
				fill(m, n)
				require.Panics(t, func() { m.Update(key, func(int, bool) int { panic("callback") }) })
				expectFilled(t, m, n)

				var want map[uint64]int
				m.Update(key, func(int, bool) int {
					change(m, key)
					want = maps.Collect(m.All())
					return 777
				})
				want[key] = 777
				require.NoError(t, m.check(), name)
				require.Equal(t, want, maps.Collect(m.All()), name)
			}
		}
	}
}

func TestUpdateOfNaNAddsAnEntry(t *testing.T) {
	m := New[float64, int](0)
	for range 3 {
		m.Update(math.NaN(), func(old int, _ bool) int { return old + 1 })
	}
	require.Equal(t, []int{1, 1, 1}, slices.Collect(aviary.Values(m)))
}

func TestConvertedBytesNeedNoAllocation(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, m := range []*Map[string, int]{
		New[string, int](0),
		seeded[string, int](t, Config[string]{}),
		seeded[string, int](t, Config[string]{Hash: hashfn.XXH3[string]}),
	} {
		key := []byte("thirty-two bytes at the very mos")
		m.Insert(string(key), 1)
		var found, deleted bool
		require.Zero(t, dicttest.Allocated(func() {
			_, found = m.Lookup(string(key))
			_, deleted = m.Delete(string(key))
		}))
		require.True(t, found && deleted)
	}
}

// Under a constant hash only the comparison tells keys apart.
func TestStringsDifferInAnyByte(t *testing.T) {
	for n := 1; n <= 40; n++ {
		m := seeded[string, int](t, Config[string]{Hash: dicttest.Fixed(func(string) uint64 { return 0 })})
		key := strings.Repeat("a", n)
		m.Insert(key, 1)
		for i := range n {
			_, found := m.Lookup(key[:i] + "b" + key[i+1:])
			require.False(t, found, "length %d, byte %d", n, i)
		}
		_, found := m.Lookup(strings.Clone(key))
		require.True(t, found)
	}
}

func TestOddlySizedEntries(t *testing.T) {
	checkEntries(t, 1, func(int) struct{} { return struct{}{} }, func(int) struct{} { return struct{}{} })
	checkEntries(t, 256, func(i int) int8 { return int8(i) }, func(int) struct{} { return struct{}{} })
	checkEntries(t, 400, func(i int) int32 { return int32(-i) }, func(i int) uint8 { return uint8(i) })
	checkEntries(t, 400, func(i int) [2]uint64 { return [2]uint64{uint64(i), 16} }, func(i int) [33]int { return [33]int{32: i} })
}

func checkEntries[K, V comparable](t *testing.T, n int, key func(int) K, value func(int) V) {
	m, want := New[K, V](0), map[K]V{}
	var keys []K
	for i := range n + batchKeys {
		if keys = append(keys, key(i)); i < n {
			m.Insert(key(i), value(i))
			want[key(i)] = value(i)
		}
	}
	require.NoError(t, m.check())
	require.Equal(t, want, maps.Collect(m.All()))
	expectBatch(t, m, keys)
}

func TestSeededOrderIsTheSameEverywhere(t *testing.T) {
	dicttest.SkipIfChecked(t)
	ints, texts := seeded[int, bool](t, Config[int]{Capacity: 700}), seeded[string, int](t, Config[string]{})
	for i := range 40_000 {
		ints.Insert(-i, true)
		texts.Insert(fmt.Sprint(i), i)
	}
	sum := crc32.NewIEEE()
	fmt.Fprint(sum, slices.Collect(aviary.Keys(ints)), slices.Collect(aviary.Keys(texts)))
	require.Equal(t, uint32(0xef1d827b), sum.Sum32())
}
