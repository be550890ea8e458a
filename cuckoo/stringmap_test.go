package cuckoo

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"runtime"
	"runtime/metrics"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/text"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func TestStringMapHasEveryMethodOfMap(t *testing.T) {
	var m Map[string, int]
	var s StringMap[int]
	for method := range reflect.TypeOf(&m).Methods() {
		got := reflect.ValueOf(&s).MethodByName(method.Name)
		require.True(t, got.IsValid(), method.Name)
		if method.Name != "Clone" && method.Name != "Equal" { // which name their own type
			require.Equal(t, reflect.ValueOf(&m).MethodByName(method.Name).Type(), got.Type(), method.Name)
		}
	}
}

func TestZeroStringMapIsReadyToUse(t *testing.T) {
	for _, key := range []string{"", "wren", padded(0, 40)} {
		for name, write := range map[string]func(*StringMap[int]){
			"Insert":    func(m *StringMap[int]) { m.InsertBytes([]byte(key), 2) },
			"Ref":       func(m *StringMap[int]) { *m.RefBytes([]byte(key)) += 2 },
			"Update":    func(m *StringMap[int]) { m.Update(key, func(int, bool) int { return 2 }) },
			"Grow":      func(m *StringMap[int]) { m.Grow(100); m.Insert(key, 2) },
			"Unmarshal": func(m *StringMap[int]) { require.NoError(t, json.Unmarshal(fmt.Appendf(nil, `{%q:2}`, key), m)) },
		} {
			var m StringMap[int]
			_, found := m.Lookup(key)
			_, deleted := m.Delete(key)
			flags := []bool{true}
			m.LookupBatch([]string{key}, []int{0}, flags)
			require.False(t, found || deleted || flags[0])
			m.Clear()
			m.Shrink()
			require.Empty(t, maps.Collect(m.Clone().All()))
			require.Zero(t, m.Stats())

			write(&m)
			shared := m
			require.NoError(t, shared.check())
			require.Equal(t, map[string]int{key: 2}, maps.Collect(shared.All()), name)
		}
	}
}

func TestStringMapPrintsAndSavesAsAMapDoes(t *testing.T) {
	want := map[string]int{"": 1, "<b>": 2, padded(3, 40): 3}
	var m, loaded StringMap[int]
	require.Equal(t, "map[]", fmt.Sprint(m))
	for key, value := range want {
		m.Insert(key, value)
	}
	require.Equal(t, fmt.Sprintf("%#v", want), fmt.Sprintf("%#v", m))
	wantJSON, _ := json.Marshal(want)
	gotJSON, err := json.Marshal(m)
	require.NoError(t, err)
	require.Equal(t, wantJSON, gotJSON)

	var file bytes.Buffer
	require.NoError(t, aviary.Save(&file, &m))
	require.NoError(t, aviary.Load(&file, &loaded))
	require.Equal(t, want, maps.Collect(loaded.All()))
}

func TestTooLongAKeyIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("hashes a gigabyte")
	}
	m, key := NewStringMap[int](0), make([]byte, text.MaxLen+1)
	m.Insert("wren", 1)
	before := m.Stats()
	const message = "cuckoo: a StringMap's key has 1073741825 bytes; the limit is 1073741824"
	require.PanicsWithError(t, message, func() { m.InsertBytes(key, 2) })
	require.PanicsWithError(t, message, func() { m.RefBytes(key) })
	require.PanicsWithError(t, message, func() { m.Update(asString(key), func(int, bool) int { panic("called") }) })
	_, found := m.LookupBytes(key)
	_, deleted := m.DeleteBytes(key)
	require.False(t, found || deleted)
	require.Equal(t, before, m.Stats())
	require.NoError(t, m.check())
}

func TestBytesMethodsNeitherAllocateNorKeep(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, m := range []*StringMap[int]{NewStringMap[int](0), seededStrings[int](t, Config[string]{})} {
		want := map[string]int{}
		for _, n := range []int{0, 1, 15, 16, 33, 200, 5000, 100_000} {
			key := bytes.Repeat([]byte{0xff}, n)
			m.InsertBytes(key, 1)
			want[string(key)] = 3
			require.Zero(t, dicttest.Allocated(func() {
				n, _ := m.LookupBytes(key)
				m.InsertBytes(key, n+1)
				*m.RefBytes(key)++
			}))
			clear(key)
		}
		require.Equal(t, want, maps.Collect(m.All()))
	}
}

func TestAHashMayKeepItsArgument(t *testing.T) {
	kept := map[*string]string{}
	hash := hashfn.XXH3[string](hashfn.SeedOf(1))
	m := seededStrings[int](t, Config[string]{Hash: dicttest.Fixed(func(key string) uint64 {
		kept[&key] = strings.Clone(key)
		return hash(key)
	})})
	var buffer []byte
	for i := range dicttest.Size(1000) / 4 {
		buffer = append(buffer[:0], padded(i, i%40)...)
		m.InsertBytes(buffer, i)
		m.Delete(padded(i/2, i/2%40))
	}
	m.Shrink()
	m.Clear()
	for key, want := range kept {
		require.Equal(t, want, *key)
	}
}

func TestYieldedKeysStayValid(t *testing.T) {
	n := dicttest.Size(20_000)
	m, kept := seededStrings[int](t, Config[string]{}), make([]string, n)
	for i := range n {
		m.Insert(padded(i, i%50), i)
	}
	allocations := testing.AllocsPerRun(1, func() {
		for key, i := range m.All() {
			kept[i] = key
		}
	})
	require.LessOrEqual(t, allocations, float64(8+n/500))

	for i := range n {
		m.Delete(padded(i, i%50))
		m.Insert(padded(n+i, 30), 0)
		if i == n/2 {
			m.Clear()
		}
	}
	runtime.GC()
	for i, key := range kept {
		require.Equal(t, padded(i, i%50), key)
	}
}

func TestChunksStayWithinTwiceTheText(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for name, c := range map[string]struct {
		n      int
		length func(i int) int
	}{
		"least":   {20_000, func(int) int { return 16 }},
		"mixed":   {10_000, func(i int) int { return 16 + i*i%200 }},
		"largest": {1000, func(i int) int { return 4080 + i%30 }},
	} {
		t.Run(name, func(t *testing.T) {
			n := dicttest.Size(c.n)
			m, r := seededStrings[int](t, Config[string]{Capacity: n}), rand.New(rand.NewPCG(1, 2))
			slots, keys, live := m.Stats().Bytes, make([]string, n), 0
			replace := func(at int, key string) {
				m.Delete(keys[at])
				live += len(key) - len(keys[at])
				if keys[at] = key; key != "" {
					m.Insert(key, at)
				}
				if at%64 == 0 {
					require.LessOrEqual(t, m.Stats().Bytes-slots, 2*live+128<<10+m.table().store.Bytes()/64)
				}
			}
			// Random victims leave every chunk partly used, which is the worst case.
			for i := range 10 * n {
				replace(r.IntN(n), padded(i, c.length(i)))
			}
			for _, at := range r.Perm(n)[10:] {
				replace(at, "")
			}
			require.NoError(t, m.check())
			for at, key := range keys {
				got, ok := m.Lookup(key)
				require.True(t, ok == (key != "") && (!ok || got == at))
			}
			m.Shrink()
			require.NoError(t, m.check())
			require.Less(t, m.Stats().Bytes, 2*live+40_000)
		})
	}
}

func TestChurnReusesItsChunks(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 5000
	m, keys := seededStrings[int](t, Config[string]{Capacity: n}), make([]string, 20*n)
	for i := range keys {
		keys[i] = padded(i, 40)
	}
	churn := func(lo, hi int) {
		for i := lo; i < hi; i++ {
			if i >= n {
				m.Delete(keys[i-n])
			}
			m.Insert(keys[i], i)
		}
	}
	churn(0, 5*n)
	require.Less(t, dicttest.Allocated(func() { churn(5*n, 20*n) }), 15*n*40/20)
	require.Less(t, dicttest.Allocated(func() { m.Clear(); churn(0, n) }), 2000)
}

func TestTheCollectorScansUnderOnePercent(t *testing.T) {
	dicttest.SkipIfChecked(t)
	scannable := func() int {
		runtime.GC()
		runtime.GC()
		sample := []metrics.Sample{{Name: "/gc/scan/heap:bytes"}}
		metrics.Read(sample)
		return int(sample[0].Value.Uint64())
	}
	before := scannable()
	m, held := dicttest.Held(func() *StringMap[int] {
		m := seededStrings[int](t, Config[string]{})
		for i := range 100_000 {
			m.Insert(padded(i, i%60), i)
		}
		return m
	})
	require.Less(t, scannable()-before, held/100)
	require.InEpsilon(t, held, m.Stats().Bytes, 0.03)
}

func TestAPanicWhileMovingTextLosesNothing(t *testing.T) {
	n, callsLeft, panics := dicttest.Size(2000)/4, -1, 0
	hash := hashfn.XXH3[string](hashfn.SeedOf(1))
	m := seededStrings[int](t, Config[string]{Hash: dicttest.Fixed(func(key string) uint64 {
		if callsLeft--; callsLeft == 0 {
			panics++
			panic("hash")
		}
		return hash(key)
	})})
	want := map[string]int{}
	for i := range n {
		m.Insert(padded(i, 20), i)
		want[padded(i, 20)] = i
	}
	for i := 0; i < n; i += 2 {
		func() {
			defer func() { _, callsLeft = recover(), -1 }()
			callsLeft = 3 // the key to delete, one that moves, and then the panic
			delete(want, padded(i, 20))
			m.Delete(padded(i, 20))
		}()
		require.NoError(t, m.check())
	}
	require.NotZero(t, panics)
	require.Equal(t, want, maps.Collect(m.All()))
}

func TestSmallStringMapsAreNearABuiltinMap(t *testing.T) {
	dicttest.SkipIfChecked(t)
	_, held := dicttest.HeldByEach(func() *StringMap[int] {
		m := NewStringMap[int](0)
		m.Insert("wren", 1)
		m.Insert("robin", 2)
		return m
	})
	require.Less(t, held, 280) // the built-in map takes 256
}

func TestShrinkGivesBackEveryChunk(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, held := dicttest.Held(func() *StringMap[int] {
		m, n := NewStringMap[int](0), dicttest.Size(200_000)
		for i := range n {
			m.Insert(padded(i, 100), i)
		}
		for i := range n {
			m.Delete(padded(i, 100))
		}
		m.Shrink()
		return m
	})
	require.Equal(t, NewStringMap[int](0).Stats(), m.Stats())
	require.Less(t, held, 16<<10) // the runtime's own heap wanders by a few KB
}
