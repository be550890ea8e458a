package cuckoo

import (
	"math/rand/v2"
	"runtime"
	"strconv"
	"testing"
	"weak"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A bulky value makes blocks small, so that a Map of a few thousand entries has many.
type bulky struct {
	n int
	p *dicttest.Payload
	_ [1000]byte
}

func TestBulkyMapsAgreeWithBuiltinMap(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for seed := range uint64(8) {
		// Keys collide in groups, which under the last seeds overflow.
		c := Config[string]{Seed: hashfn.SeedOf(seed)}
		if group := []int{0, 1, 6, 20}[seed/2]; group > 0 {
			c.Hash = dicttest.Fixed(func(key string) uint64 { n, _ := strconv.Atoi(key); return uint64(n / group) })
		}
		m, want, r := seeded[string, bulky](t, c), map[string]int{}, rand.New(rand.NewPCG(seed, 0))
		for i := range dicttest.Size(60_000) {
			key := strconv.Itoa(r.IntN(1 + i/4))
			old, had := want[key]
			switch op := r.IntN(3000); {
			case op == 0:
				m.Shrink()
			case op == 1:
				m.Grow(r.IntN(1000))
			case op == 2:
				was := m
				m = m.Clone()
				was.Clear()
			case op < 600:
				got, ok := m.Delete(key)
				require.True(t, ok == had && got.n == old)
				delete(want, key)
			default:
				got, ok := m.Insert(key, bulky{n: i})
				require.True(t, ok == had && got.n == old)
				want[key] = i
			}
		}
		require.NoError(t, m.check())
		require.Equal(t, len(want), m.Len())
		for key, value := range m.All() {
			require.Equal(t, want[key], value.n)
		}
	}
}

func TestPanicWhileSheddingLosesNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 5000
	callsLeft, panics := -1, 0
	m := seeded[int, bulky](t, Config[int]{Hash: dicttest.Fixed(func(key int) uint64 {
		if callsLeft--; callsLeft == 0 {
			panic("hash")
		}
		return uint64(key)
	})})
	for i := range n {
		callsLeft = 100 // which only growth reaches
		func() {
			defer func() {
				if callsLeft = -1; recover() != nil {
					panics++
					require.NoError(t, m.check())
					require.Equal(t, i, m.Len())
				}
			}()
			m.Insert(i, bulky{n: i})
		}()
		m.Insert(i, bulky{n: i})
	}
	require.Greater(t, panics, m.Stats().Segments)
	require.Greater(t, m.Stats().Segments, 16)
	require.NoError(t, m.check())
}

func TestLoopSurvivesShedding(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for seed := range uint64(12) {
		const n = 3000
		m, r := seeded[int, bulky](t, Config[int]{Seed: hashfn.SeedOf(seed)}), rand.New(rand.NewPCG(seed, 0))
		for i := range n {
			m.Insert(i, bulky{})
		}
		seen, removed, next := map[int]int{}, map[int]bool{}, n
		for key := range m.Keys() {
			require.False(t, removed[key])
			seen[key]++
			for range seed % 4 {
				m.Insert(next, bulky{})
				next++
			}
			victim := r.IntN(4 * n)
			if _, ok := m.Delete(victim); ok {
				removed[victim] = true
			}
			if seed >= 8 && len(seen)%1000 == 0 {
				m.Shrink()
			}
		}
		for key := range next {
			if seen[key] > 1 || seen[key] == 0 && key < n && !removed[key] {
				t.Fatalf("key %d was yielded %d times", key, seen[key])
			}
		}
		require.NoError(t, m.check())
	}
}

func TestShedEntriesDoNotLinger(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, values := seeded[int, bulky](t, Config[int]{}), make([]weak.Pointer[dicttest.Payload], 4000)
	for i := range values {
		p := new(dicttest.Payload)
		m.Insert(i, bulky{p: p})
		values[i] = weak.Make(p)
	}
	for i := range values {
		m.Delete(i)
	}
	runtime.GC()
	for i, p := range values {
		require.Nil(t, p.Value(), "value %d is reachable", i)
	}
	runtime.KeepAlive(m)
}

func TestGrowthLeavesLittleGarbage(t *testing.T) {
	dicttest.SkipIfChecked(t)
	n := max(dicttest.Size(2_000_000), 600_000)
	keys := make([]string, n/4)
	for i := range keys {
		keys[i] = padded(i, i%40)
	}
	ints, texts, owned := seeded[uint64, int](t, Config[uint64]{}), seeded[string, int](t, Config[string]{}), seededStrings[int](t, Config[string]{})
	for _, c := range []struct {
		fill  func()
		stats func() Stats
	}{
		{func() { fill(ints, n) }, ints.Stats},
		{func() {
			for _, key := range keys {
				texts.Insert(key, 0)
			}
		}, texts.Stats},
		{func() {
			for _, key := range keys {
				owned.Insert(key, 0)
			}
		}, owned.Stats},
	} {
		// Under the race detector a pool drops some of what it is given.
		if allocated := dicttest.Allocated(c.fill); !dicttest.Race {
			require.Less(t, allocated, c.stats().Bytes*103/100+1500<<10)
		}
	}
}

func TestABlockIsBoundedInBytes(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, most := seeded[int, bulky](t, Config[int]{}), 0
	for i := range 20_000 {
		before := m.Stats().Bytes
		if m.Insert(i, bulky{}); i > 1000 {
			most = max(most, m.Stats().Bytes-before)
		}
	}
	require.Less(t, most, 300<<10)
}
