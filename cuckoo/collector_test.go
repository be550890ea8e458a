package cuckoo

import (
	"math/rand/v2"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// whileCollecting calls step until the collector, which runs without a break, has finished so
// many cycles.
func whileCollecting(cycles int64, step func(i int)) {
	var done atomic.Int64
	var collector sync.WaitGroup
	collector.Go(func() {
		for ; done.Load() < cycles; done.Add(1) {
			runtime.GC()
		}
	})
	for i := 0; done.Load() < cycles; i++ {
		step(i)
		runtime.Gosched()
	}
	collector.Wait()
}

// A pointer that is moved without a write barrier can hide its object from a collection in
// progress. So this test has every kind of move made while the collector runs, of entries that
// are all that keeps their objects alive.
func TestCollectorSeesEveryPointer(t *testing.T) {
	if dicttest.RunUnderStrictCollector(t) {
		return
	}
	name := func(i int) string { return padded(i, i%40) }
	crowded := Config[string]{Hash: dicttest.Fixed(func(key string) uint64 { n, _ := strconv.Atoi(key); return uint64(n / 20) })}
	juggle(t, New[int, *string](0), func(i int) int { return i })
	juggle(t, New[string, *string](0), name)
	juggle(t, NewStringMap[*string](0), name)
	juggle(t, seeded[string, *string](t, crowded), name)
}

func juggle[K comparable, M interface {
	aviary.Dictionary[K, *string]
	Shrink()
	check() error
}](t *testing.T, m M, key func(int) K) {
	const most, batch = 40_000, 500
	r, oldest, next := rand.New(rand.NewPCG(1, 2)), 0, 0
	add := func() { m.Insert(key(next), new(padded(next, 20))); next++ }
	remove := func() {
		value, _ := m.Delete(key(oldest))
		require.True(t, *value == padded(oldest, 20), "value %d is damaged", oldest)
		oldest++
	}
	whileCollecting(int64(21+dicttest.Large()/13_000), func(int) {
		for range batch {
			if add(); r.IntN(4) == 0 {
				remove()
			}
		}
		if m.Len() > most {
			for keep := r.IntN(most / 2); m.Len() > keep; {
				remove()
			}
			m.Shrink()
		}
	})
	require.NoError(t, m.check())
	for oldest < next {
		remove()
	}
}

// A table of one bucket has no other, so the address at which that would be is in some other
// object, or in none.
func TestLookupBatchShowsTheCollectorNoStrayPointer(t *testing.T) {
	if dicttest.RunUnderStrictCollector(t) {
		return
	}
	type huge = [256 << 10]byte
	m := New[int, huge](0)
	for i := range 8 {
		m.Ref(i)[7] = byte(i + 1)
	}
	keys, values, found := make([]int, batchKeys), make([]huge, batchKeys), make([]bool, batchKeys)
	for i := range keys {
		keys[i] = i
	}
	whileCollecting(30, func(int) {
		m.LookupBatch(keys, values, found)
		for i := range keys {
			require.True(t, found[i] == (i < 8) && (!found[i] || values[i][7] == byte(i+1)), "key %d", i)
		}
	})
}
