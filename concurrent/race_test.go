package concurrent

import (
	"math"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// The tests in this file run real goroutines, on inputs that have broken other
// concurrent maps. Those in schedules_test.go choose the interleavings.

const workers = 4

// together calls f on each of the workers, and waits for them.
func together(f func(g int)) {
	var all sync.WaitGroup
	for g := range workers {
		all.Go(func() { f(g) })
	}
	all.Wait()
}

// beside calls background again and again on another goroutine, while work runs.
func beside(background func(round int), work func()) {
	var (
		other   sync.WaitGroup
		stop    atomic.Bool
		started = make(chan struct{})
	)
	other.Go(func() {
		close(started)
		for round := 0; !stop.Load(); round++ {
			background(round)
			runtime.Gosched()
		}
	})
	defer other.Wait()
	defer stop.Store(true)
	<-started
	work()
}

func seeded[K comparable, V any](capacity int, hash hashfn.Family[K]) *Map[K, V] {
	m, err := NewWith[K, V](Config[K]{Capacity: capacity, Seed: hashfn.SeedOf(1), Hash: hash})
	if err != nil {
		panic(err)
	}
	return m
}

// eachHash runs f on a sound Map with about n keys, and with fewer on one where most
// of them overflow. Then it checks the invariants.
func eachHash(t *testing.T, n int, f func(t *testing.T, m *Map[int, int], n int)) {
	run := func(name string, hash hashfn.Family[int], n int) {
		t.Run(name, func(t *testing.T) {
			m := seeded[int, int](0, hash)
			f(t, m, n)
			require.NoError(t, m.check())
		})
	}
	run("sound", nil, dicttest.Size(n))
	run("colliding", dicttest.Fixed(func(k int) uint64 { return uint64(k) % 4 }), 200)
}

// fill inserts the keys from lo up to hi, each its own value.
func fill(m *Map[int, int], lo, hi int) {
	for k := lo; k < hi; k++ {
		m.Insert(k, k)
	}
}

// swell takes m through evictions, growth and Shrink with n negative keys, and leaves
// it with the entries that it had.
func swell(m *Map[int, int], n int) {
	fill(m, -n, 0)
	for k := -n; k < 0; k++ {
		m.Delete(k)
	}
	m.Shrink()
}

func TestGoroutinesFillOneMap(t *testing.T) {
	eachHash(t, 100_000, func(t *testing.T, m *Map[int, int], n int) {
		together(func(g int) {
			for k := g; k < n; k += workers {
				m.Insert(k, k)
				if !m.Contains(k) {
					t.Errorf("key %d is absent just after its insertion", k)
					return
				}
			}
		})
		require.Equal(t, n, m.Len())
		for k := range n {
			require.True(t, m.Get(k) == k && m.Contains(k), k)
		}
	})
}

func TestGoroutinesShareTheZeroValue(t *testing.T) {
	for range 200 {
		var m Map[int, int]
		together(func(g int) { m.Insert(g, g) })
		require.Equal(t, workers, m.Len())
	}
}

func TestGoroutinesAddNaNs(t *testing.T) {
	const each = 2000
	var m Map[float64, int]
	together(func(int) {
		for range each {
			m.Insert(math.NaN(), 1)
		}
	})
	sum := 0
	for _, v := range m.All() {
		sum += v
	}
	require.Equal(t, workers*each, sum)
	require.Equal(t, workers*each, m.Len())
}

func TestLookupOrInsertHasOneWinner(t *testing.T) {
	eachHash(t, 20_000, func(t *testing.T, m *Map[int, int], n int) {
		var wins, sum atomic.Int64
		together(func(g int) {
			for k := range n {
				actual, found := m.LookupOrInsert(k, g)
				if sum.Add(int64(actual)); !found {
					wins.Add(1)
				}
			}
		})
		require.EqualValues(t, n, wins.Load())
		for _, winner := range m.All() {
			sum.Add(int64(-workers * winner))
		}
		require.Zero(t, sum.Load(), "every goroutine gets the winner's value")
	})
}

func TestLookupOrComputeCallsOnceForEachKey(t *testing.T) {
	eachHash(t, 20_000, func(t *testing.T, m *Map[int, int], n int) {
		var calls atomic.Int64
		together(func(g int) {
			for k := range n {
				actual, _ := m.LookupOrCompute(k, func() int { calls.Add(1); return g })
				assert.Equal(t, m.Get(k), actual)
			}
		})
		require.EqualValues(t, n, calls.Load())
	})
}

func TestCountersSumExactlyWithOneCallEach(t *testing.T) {
	eachHash(t, 20_000, func(t *testing.T, m *Map[int, int], n int) {
		var calls atomic.Int64
		count := func(old int, _ bool) int { calls.Add(1); return old + 1 }
		beside(func(int) { swell(m, n/4) }, func() {
			together(func(int) {
				for k := range n {
					m.Update(k, count)
					m.Compute(n, func(old int, ok bool) (int, bool) { return count(old, ok), true })
				}
			})
		})
		require.EqualValues(t, 2*workers*n, calls.Load())
		require.Equal(t, workers*n, m.Get(n))
		for k := range n {
			require.True(t, m.Get(k) == workers, k)
		}
	})
}

func TestLenStaysInBounds(t *testing.T) {
	const keys = 3
	m := seeded[int, int](0, nil)
	beside(func(int) { fill(m, 0, keys) }, func() {
		beside(func(round int) { m.Delete(round % keys) }, func() {
			for i := range dicttest.Size(300_000) {
				if n := m.Len(); n < 0 || n > keys {
					t.Fatalf("Len is %d", n)
				}
				if i%16 == 0 {
					runtime.Gosched()
				}
			}
		})
	})
	require.NoError(t, m.check())
}

func TestNoKeySurvivesAClearBesideGrowth(t *testing.T) {
	const old = 100
	for round := range dicttest.Size(3000) / 20 {
		m := seeded[int, int](0, nil)
		fill(m, -old, 0)
		beside(func(i int) { fill(m, 64*i, 64*(i+1)) }, func() {
			for m.Len() < old+10*round {
				runtime.Gosched()
			}
			m.Clear()
		})
		for k := -old; k < 0; k++ {
			require.False(t, m.Contains(k), k)
		}
		require.NoError(t, m.check())
	}
}

func TestGoroutinesDeleteEverythingAndShrink(t *testing.T) {
	eachHash(t, 50_000, func(t *testing.T, m *Map[int, int], n int) {
		fill(m, 0, n)
		var deleted atomic.Int64
		together(func(g int) {
			for i := range n {
				if _, ok := m.Delete((i + g*n/workers) % n); ok {
					deleted.Add(1)
				}
				if i%(n/4) == 0 {
					m.Shrink()
				}
			}
			m.Shrink()
		})
		require.EqualValues(t, n, deleted.Load())
		require.Equal(t, New[int, int](0).Stats(), m.Stats())
		fill(m, 0, 100)
		require.Equal(t, 100, m.Len())
	})
}

// Each goroutine has keys of its own, so it knows what they must hold. The Map is so
// full that the others' insertions keep moving them.
func TestKeysKeepTheirStateWhileTheyMove(t *testing.T) {
	const each = 250
	m := seeded[int, int](workers*each, nil)
	slots := m.Stats().Slots
	together(func(g int) {
		r := rand.New(rand.NewPCG(1, uint64(g)))
		var mine [each]int
		for i := range dicttest.Size(100_000) {
			j, key := r.IntN(each), (i+1)*workers+g
			gone := mine[j]
			if value, ok := m.Delete(gone); gone != 0 && (!ok || value != gone) {
				t.Errorf("Delete(%d) = %d, %t", gone, value, ok)
				return
			}
			m.Insert(key, key)
			mine[j] = key
			if kept := mine[r.IntN(each)]; m.Get(kept) != kept || m.Contains(gone) {
				t.Errorf("key %d is lost, or key %d is back", kept, gone)
				return
			}
		}
	})
	require.Equal(t, slots, m.Stats().Slots, "a capacity is a promise")
	require.Greater(t, m.Len()*100, slots*85, "too sparse for keys to move")
	require.NoError(t, m.check())
}

func TestValuesAreNeverTorn(t *testing.T) {
	t.Run("inline", func(t *testing.T) {
		neverTorn(t, func(n int) [4]int { return [4]int{n, n, n, n} }, func(v [4]int) int { return v[0] })
	})
	t.Run("boxed", func(t *testing.T) {
		neverTorn(t, func(n int) [20]int { return [20]int{0: n, 19: n} }, func(v [20]int) int { return v[0] })
	})
	// On a 32-bit machine this is two words, and its slots are not aligned to 64 bits.
	t.Run("uint64", func(t *testing.T) {
		neverTorn(t, func(n int) uint64 { return uint64(n) * (1<<32 + 1) }, func(v uint64) int { return int(v >> 32) })
	})
}

func neverTorn[V comparable](t *testing.T, value func(int) V, number func(V) int) {
	m := seeded[int, V](0, nil)
	together(func(g int) {
		for i := range dicttest.Size(100_000) {
			if key := i % 2; g%2 == 0 {
				m.Insert(key, value(i))
			} else if v := m.Get(key); v != value(number(v)) {
				t.Errorf("Get(%d) = %v", key, v)
				return
			}
		}
	})
}

// The race detector fails this test if the Map does not order the accesses to notes.
func TestAWriteHappensBeforeTheReadThatObservesIt(t *testing.T) {
	eachHash(t, 2000, func(t *testing.T, m *Map[int, int], n int) {
		notes := make([]int, n)
		await := func(k, want int) {
			for m.Get(k) != want {
				runtime.Gosched()
			}
			assert.Equal(t, want, notes[k])
		}
		var other sync.WaitGroup
		other.Go(func() {
			for k := range n {
				notes[k] = 1
				m.Insert(k, 1)
				await(k, 2)
				notes[k] = 0
				m.Delete(k)
			}
		})
		for k := range n {
			await(k, 1)
			notes[k] = 2
			m.Insert(k, 2)
			await(k, 0)
		}
		other.Wait()
	})
}

func TestLoopsAndClonesBesideWriters(t *testing.T) {
	eachHash(t, 20_000, func(t *testing.T, m *Map[int, int], n int) {
		fill(m, 0, n)
		flicker := func(round int) {
			m.Delete(n + round%8)
			m.Insert(n+round%8, n+round%8)
		}
		beside(func(int) { swell(m, 2*n) }, func() {
			beside(flicker, func() {
				for round := range 4 {
					source := m
					if round%2 == 1 {
						source = m.Clone()
						require.NoError(t, source.check())
					}
					seen := map[int]bool{}
					for k, v := range source.All() {
						if seen[k] || v != k {
							t.Fatalf("%d: %d is repeated or wrong", k, v)
						}
						seen[k] = true
					}
					for k := range n {
						require.True(t, seen[k], k)
					}
				}
			})
		})
	})
}

func TestSamplesBesideWriters(t *testing.T) {
	const steady, churned, size = 200, 2000, 20
	m := seeded[int, [2]int](0, nil)
	for key := range steady {
		m.Insert(key, [2]int{key, key})
	}
	beside(func(round int) {
		for key := range steady + churned {
			if key < steady || round%2 == 0 {
				m.Insert(key, [2]int{key + round, key + round})
			} else {
				m.Delete(key)
			}
		}
		m.Shrink()
	}, func() {
		for range 2000 {
			seen := map[int]bool{}
			for key, value := range m.Sample(size) {
				if seen[key] || value[0] != value[1] || value[0] < key {
					t.Fatalf("%d: %v is repeated or torn", key, value)
				}
				seen[key] = true
			}
			require.Len(t, seen, size)
			runtime.Gosched()
		}
	})
}

func TestAKeyInsertedAgainIsNotYieldedTwice(t *testing.T) {
	eachHash(t, 5000, func(t *testing.T, m *Map[int, int], n int) {
		fill(m, 0, n)
		seen := map[int]bool{}
		for k := range m.All() {
			require.False(t, seen[k], k)
			if seen[k] = true; k >= 0 {
				m.Delete(k)
				m.Insert(-1-k, 0) // may take its slot, or make the Map grow
				m.Insert(k, k)
			}
		}
		require.GreaterOrEqual(t, len(seen), n)
	})
}

// A deletion takes effect when it hides the tag, which is before it changes the version.
func TestALoopSkipsAKeyWhoseDeletionHasBegun(t *testing.T) {
	try := func(m *Map[int, int], n, wanted int) {
		fill(m, 0, n)
		yielded := 0
		for range m.All() {
			if yielded++; yielded == wanted {
				for k := range n {
					h := m.find(k)
					h.segment.retag(h.slot, tags.Tag(engine.TagOf(h.hash)), engine.Reserved)
					h.release()
				}
			}
		}
		require.Equal(t, wanted, yielded)
	}
	try(seeded[int, int](0, dicttest.Fixed(func(int) uint64 { return 0 })), 2, 1)
	for wanted := 1; wanted < 10; wanted++ { // so that some stop in the middle of a class
		try(seeded[int, int](0, nil), 500, wanted)
	}
}

func TestALoopBodyMayCallAnything(t *testing.T) {
	for name, body := range map[string]func(m *Map[int, int], k int) (more bool){
		"delete":  func(m *Map[int, int], k int) bool { m.Delete(k); return true },
		"insert":  func(m *Map[int, int], k int) bool { m.Insert(k^1<<20, k); return true },
		"compute": func(m *Map[int, int], k int) bool { m.Update(k, func(int, bool) int { return 0 }); return true },
		"shrink":  func(m *Map[int, int], k int) bool { m.Shrink(); return k%8 != 0 },
		"clear":   func(m *Map[int, int], _ int) bool { m.Clear(); return true },
		"break":   func(*Map[int, int], int) bool { return false },
		"exit":    func(*Map[int, int], int) bool { runtime.Goexit(); return true },
	} {
		t.Run(name, func(t *testing.T) {
			eachHash(t, 1000, func(t *testing.T, m *Map[int, int], n int) {
				fill(m, 0, n)
				together(func(int) {
					for k := range m.All() {
						if !body(m, k) {
							break
						}
					}
				})
			})
		})
	}
}
