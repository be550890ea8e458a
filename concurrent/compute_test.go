package concurrent

import (
	"maps"
	"math"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func TestComputeInsertsOverwritesAndRemoves(t *testing.T) {
	eachHash(t, 2000, func(t *testing.T, m *Map[int, int], n int) {
		type result struct {
			value int
			ok    bool
		}
		for _, c := range []struct{ given, returned, stored result }{
			{result{0, false}, result{1, false}, result{0, false}},
			{result{0, false}, result{2, true}, result{2, true}},
			{result{2, true}, result{3, true}, result{3, true}},
			{result{3, true}, result{4, false}, result{0, false}},
		} {
			for k := range n {
				var given, got, stored result
				got.value, got.ok = m.Compute(k, func(old int, ok bool) (int, bool) {
					given = result{old, ok}
					return c.returned.value, c.returned.ok
				})
				stored.value, stored.ok = m.Lookup(k)
				require.True(t, given == c.given && got == c.stored && stored == c.stored, "%v: %v %v %v", c, given, got, stored)
			}
			require.NoError(t, m.check())
		}
	})
}

func TestEveryWayToAddANaNAddsAnEntry(t *testing.T) {
	var m Map[float64, int]
	m.LookupOrInsert(math.NaN(), 1)
	m.Update(math.NaN(), func(old int, _ bool) int { return old + 2 })
	m.Compute(math.NaN(), func(int, bool) (int, bool) { return 4, false })
	var values []int
	for _, v := range m.All() {
		values = append(values, v)
	}
	require.ElementsMatch(t, []int{1, 2}, values)
}

// escapes are the ways to leave a function without returning.
var escapes = map[string]func(){"panic": func() { panic("escape") }, "Goexit": runtime.Goexit}

// returns runs f on a goroutine of its own, and reports whether it returned.
func returns(f func()) (returned bool) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if r := recover(); r != nil && r != "escape" {
				panic(r)
			}
		}()
		f()
		returned = true
	}()
	<-done
	return returned
}

func TestAnEscapeFromACallbackChangesNothing(t *testing.T) {
	for name, escape := range escapes {
		t.Run(name, func(t *testing.T) {
			eachHash(t, 200, func(t *testing.T, m *Map[int, int], n int) {
				fill(m, 0, n)
				want := maps.Collect(m.All())
				for k := 0; k < 2*n; k += 13 {
					require.False(t, returns(func() { m.Update(k, func(int, bool) int { escape(); return 0 }) }))
					require.Equal(t, k < n, returns(func() { m.LookupOrCompute(k, func() int { escape(); return 0 }) }))
					require.NoError(t, m.check())
				}
				require.Equal(t, want, maps.Collect(m.All()))
				fill(m, 0, 2*n)
				require.Equal(t, 2*n, m.Len())
			})
		})
	}
}

func TestAnEscapeFromTheHashChangesNothing(t *testing.T) {
	for name, escape := range escapes {
		t.Run(name, func(t *testing.T) {
			var armed bool
			m := seeded[int, int](0, dicttest.Fixed(func(k int) uint64 {
				if armed && k == 0 {
					escape()
				}
				return uint64(k)
			}))
			fill(m, 0, 100)
			armed = true
			n := 100
			for returns(func() { m.Insert(n, n) }) { // until growth hashes key 0
				n++
			}
			require.False(t, returns(m.Shrink))
			require.False(t, returns(func() { m.Delete(0) }))
			armed = false

			require.NoError(t, m.check())
			require.Equal(t, n, m.Len())
			require.False(t, m.Contains(n))
			fill(m, 0, 2*n)
			m.Shrink()
			require.Equal(t, 2*n, m.Len())
		})
	}
}

// readAll calls every method that only reads, on a Map that fill has given n keys.
func readAll(t *testing.T, m *Map[int, int], n int) {
	for k := range n {
		require.True(t, m.Get(k) == k && m.Contains(k), k)
	}
	require.False(t, m.Contains(n))
	require.Equal(t, n, m.Len())
	require.Equal(t, n, m.Stats().Len)
	require.Len(t, maps.Collect(m.All()), n)
	require.Equal(t, n, m.Clone().Len())
}

func TestACallbackMayRead(t *testing.T) {
	eachHash(t, 200, func(t *testing.T, m *Map[int, int], n int) {
		fill(m, 0, n)
		for _, k := range []int{0, n - 1, n} {
			m.Compute(k, func(old int, ok bool) (int, bool) {
				readAll(t, m, n)
				return old, ok
			})
		}
	})
}

// With every lock held, a reader that took one would never return.
func TestReadersTakeNoLock(t *testing.T) {
	eachHash(t, 2000, func(t *testing.T, m *Map[int, int], n int) {
		fill(m, 0, n)
		m.core().rebuilding.Lock()
		defer m.core().rebuilding.Unlock()
		m.core().replacing.Lock()
		defer m.core().replacing.Unlock()
		for s := range m.table().segments {
			s.lockAll()
			defer s.unlockAll()
		}
		readAll(t, m, n)
		_, found := m.LookupOrInsert(0, 1)
		require.True(t, found)
	})
}

func TestGrowthStopsOnlyOneSegmentsWriters(t *testing.T) {
	const n = 40_000
	var (
		trap             = -1
		stalled, release = make(chan struct{}), make(chan struct{})
		once             sync.Once
	)
	m := seeded[int, int](n, dicttest.Fixed(func(k int) uint64 {
		if k == trap {
			once.Do(func() { close(stalled); <-release })
		}
		return uint64(k)
	}))
	fill(m, 0, 1000)
	table := m.table()
	growing := table.segmentOf(hashOf(&table.hasher, 0))
	elsewhere := func(k int) bool { return table.segmentOf(hashOf(&table.hasher, k)) != growing }

	// Only growth hashes key 0 again, and it stalls there.
	trap = 0
	var grower sync.WaitGroup
	grower.Go(func() {
		for k := 1000; m.table() == table; k++ {
			if !elsewhere(k) {
				m.Insert(k, k)
			}
		}
	})
	<-stalled
	written := 0
	for k := 1; k < 1000; k++ {
		require.Equal(t, k, m.Get(k))
		if elsewhere(k) {
			m.Delete(k)
			written++
		}
	}
	require.Greater(t, written, 400)
	close(release)
	grower.Wait()
	require.NoError(t, m.check())
}
