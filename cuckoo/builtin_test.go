package cuckoo

import (
	"encoding/json"
	"fmt"
	"hash/fnv"
	"iter"
	"maps"
	"math"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A textTable is a Map or a StringMap.
type textTable interface {
	dicttest.Table[string, int]
	Delete(string) (int, bool)
	Get(string) int
	Contains(string) bool
	LookupOrInsert(string, int) (int, bool)
	Keys() iter.Seq[string]
	Values() iter.Seq[int]
	Ref(string) *int
	Shrink()
	Stats() Stats
}

func TestReadsAsPlainExpressions(t *testing.T) {
	for _, m := range []textTable{new(Map[string, int]), new(StringMap[int])} {
		keys := []string{"", padded(1, 40), "wren"}
		for i, key := range keys {
			require.False(t, m.Contains(key))
			require.Zero(t, m.Get(key))
			actual, found := m.LookupOrInsert(key, i+1)
			require.True(t, actual == i+1 && !found)
			actual, found = m.LookupOrInsert(key, 99)
			require.True(t, actual == i+1 && found)
			require.True(t, m.Contains(key))
			require.Equal(t, i+1, m.Get(key))
		}
		require.Equal(t, keys, slices.Sorted(m.Keys()))
		require.Equal(t, []int{1, 2, 3}, slices.Sorted(m.Values()))
		require.Equal(t, maps.Collect(m.All()), maps.Collect(Collect(m.All()).All()))
	}
}

func TestLookupOrInsertAddsEveryNaN(t *testing.T) {
	var m Map[float64, uint64]
	for range 3 {
		_, found := m.LookupOrInsert(math.NaN(), 1)
		require.False(t, found)
	}
	require.Equal(t, 3, m.Len())
}

func TestAnUnhashablePartAfterANaNPanics(t *testing.T) {
	key := [2]any{math.NaN(), []int{}}
	for _, m := range []*Map[[2]any, int]{{}, New[[2]any, int](0), seeded[[2]any, int](t, Config[[2]any]{Hash: dicttest.Fixed(func([2]any) uint64 { return 0 })})} {
		wasZero := m.IsZero()
		require.Panics(t, func() { m.LookupOrInsert(key, 1) })
		require.Panics(t, func() { m.Ref(key) })
		require.Panics(t, func() { m.Update(key, func(int, bool) int { return 1 }) })
		require.True(t, m.Len() == 0 && m.IsZero() == wasZero)
		m.Insert([2]any{}, 1)
	}
}

func TestNilPointersReadAsEmpty(t *testing.T) {
	for _, m := range []textTable{(*Map[string, int])(nil), (*StringMap[int])(nil)} {
		_, found := m.Lookup("a")
		_, deleted := m.Delete("a")
		require.False(t, found || deleted || m.Contains("a"))
		m.Clear()
		m.Shrink()
		require.Zero(t, m.Get("a")+m.Len()+len(slices.Collect(m.Keys()))+len(slices.Collect(m.Values())))
		require.Zero(t, m.Stats())
		require.PanicsWithValue(t, nilWrite, func() { m.Insert("a", 1) })
		require.PanicsWithValue(t, nilWrite, func() { m.Ref("a") })
	}
	var s *Set[uint16]
	require.False(t, s.Contains(0) || s.Delete(0))
	require.Empty(t, sortedKeys(s.Clone()))
	require.PanicsWithValue(t, nilWrite, func() { s.Insert(1) })
}

func TestStringMapEncodesAsABuiltinMap(t *testing.T) {
	want := map[string]int{"": 1, "<wren>": 2, padded(3, 40): 3}
	var m StringMap[int]
	for key, value := range want {
		m.Insert(key, value)
	}
	dicttest.Encoders(t, &m, want, func(m *StringMap[int]) map[string]int { return maps.Collect(m.All()) })

	other := m.Clone()
	other.Insert(padded(3, 40), 4)
	require.NotEqual(t, &m, other)
}

func TestNullLeavesCopiesAlone(t *testing.T) {
	var defaults struct {
		M    Map[string, int]
		Text StringMap[int]
		S    Set[uint16]
	}
	require.NoError(t, json.Unmarshal([]byte(`{"M":{"a":1},"Text":{"a":1},"S":[1]}`), &defaults))
	mine := defaults
	require.NoError(t, json.Unmarshal([]byte(`{"M":null,"Text":null,"S":null}`), &mine))
	require.Equal(t, "{map[] map[] []}", fmt.Sprint(mine))
	require.Equal(t, "{map[a:1] map[a:1] [1]}", fmt.Sprint(defaults))
}

// Printing makes a new goroutine's stack grow, and so move, while the heap points to
// the key.
func TestAHashMayPrintItsArgument(t *testing.T) {
	c := Config[string]{Hash: dicttest.Fixed(func(key string) uint64 {
		h := fnv.New64a()
		fmt.Fprint(h, key)
		return h.Sum64()
	})}
	m := seeded[string, int](t, c)
	s, err := NewStringMapWith[int](c)
	require.NoError(t, err)
	const n = 2000
	for i := range n {
		m.Insert(strconv.Itoa(i), i)
		s.Insert(strconv.Itoa(i), i)
	}
	var readers sync.WaitGroup
	for i := range n {
		readers.Go(func() {
			var stack [8]byte
			assert.True(t, m.Contains(string(strconv.AppendInt(stack[:0], int64(i), 10))))
		})
		readers.Go(func() {
			var stack [8]byte
			_, found := s.LookupBytes(strconv.AppendInt(stack[:0], int64(i), 10))
			assert.True(t, found)
		})
	}
	readers.Wait()
}

func TestStatsGiveTheHeapOfSmallTables(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const copies = 150 // so that a new thread of the runtime's does not show
	keys := make([]string, 3400)
	for i := range keys {
		keys[i] = strconv.Itoa(i)
	}
	for _, n := range []int{220, 440, 880, 1700, 3400} {
		ours, heap := dicttest.Held(func() (all [copies]*Map[string, int]) {
			for i := range all {
				all[i] = seeded[string, int](t, Config[string]{Seed: hashfn.SeedOf(uint64(i))})
				for _, key := range keys[:n] {
					all[i].Insert(key, 0)
				}
			}
			return all
		})
		_, builtin := dicttest.Held(func() (all [copies]map[string]int) {
			for i := range all {
				all[i] = map[string]int{}
				for _, key := range keys[:n] {
					all[i][key] = 0
				}
			}
			return all
		})
		stated := 0
		for _, m := range ours {
			stated += m.Stats().Bytes
		}
		require.InEpsilon(t, heap, stated, 0.07, "%d keys", n)
		if n < 2048 { // larger tables keep hashes, and lose where the built-in map is fullest
			require.Less(t, heap, builtin, "%d keys", n)
		}
	}
}
