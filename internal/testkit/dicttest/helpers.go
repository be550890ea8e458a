package dicttest

import (
	"flag"
	"maps"
	"runtime"
	"runtime/debug"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
)

// Size scales a test's number of entries or operations to the run: -short takes
// a sixteenth of a large n, and under the invariants tag, where every change
// costs a pass over the table, n is at most 500.
func Size(n int) int {
	switch {
	case invariant.Enabled:
		return min(n, 500)
	case testing.Short():
		return min(n, max(n/16, 2000))
	}
	return n
}

var long = flag.Bool("long", false, "run the slow tests at their full size")

// Large returns the size at which a slow test shows that work does not grow with
// the table: a million entries with -long, and a tenth of that without.
func Large() int {
	if *long {
		return 1_000_000
	}
	return Size(100_000)
}

// SkipIfChecked skips a test of cost, or one that needs its full size, under
// the invariants tag.
func SkipIfChecked(t *testing.T) {
	if invariant.Enabled {
		t.Skip("invariant checks would swamp what this test counts")
	}
}

// Key returns the ith of 2^64 distinct keys that look random.
func Key(i int) uint64 {
	x := (uint64(i) + 1) * hashing.Golden
	x = (x ^ x>>31) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

// Fixed returns the family whose only member is f.
func Fixed[K any](f func(K) uint64) hashfn.Family[K] {
	return func(hashfn.Seed) hashfn.Func[K] { return f }
}

// Allocated returns the number of bytes that f allocates.
func Allocated(f func()) int {
	// A collection, or a second running thread, may allocate on its own account.
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	growTimerHeap()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

// growTimerHeap leaves spare room in the processor's heap of timers, which the
// runtime's scavenger would otherwise extend whenever it happens to sleep.
func growTimerHeap() {
	var timers [16]*time.Timer
	for i := range timers {
		timers[i] = time.AfterFunc(time.Hour, func() {})
	}
	for _, t := range timers {
		t.Stop()
	}
	runtime.Gosched() // the scheduler takes stopped timers out
}

// Held returns what build returns, and the live heap that it holds.
func Held[T any](build func() T) (result T, bytes int) {
	// With more, the runtime may start a thread at any time, which takes kilobytes of the heap.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	before := liveHeap()
	result = build()
	return result, int(liveHeap() - before)
}

// HeldByEach is Held for something small. It takes the mean of many copies, in which what
// the runtime keeps on its own account does not show.
func HeldByEach[T any](build func() T) (result T, bytes int) {
	all := make([]T, 1000)
	_, bytes = Held(func() bool {
		for i := range all {
			all[i] = build()
		}
		return true
	})
	return all[0], bytes / len(all)
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // the first only moves pooled objects to the victim cache
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// must opens a dictionary, with a fixed seed unless c has one.
func (open Opener[K, V]) must(t *testing.T, c Config[K]) *Dict[K, V] {
	t.Helper()
	if c.Seed == (hashfn.Seed{}) {
		c.Seed = hashfn.SeedOf(1)
	}
	d, err := open(c)
	require.NoError(t, err)
	return d
}

// bothWays runs f on an unseeded dictionary and a seeded one, since their
// default hashes differ.
func (open Opener[K, V]) bothWays(t *testing.T, f func(*Dict[K, V])) {
	t.Helper()
	d, err := open(Config[K]{})
	require.NoError(t, err)
	f(d)
	f(open.must(t, Config[K]{}))
}

func (s Subject) canDelete(t *testing.T) bool {
	return s.Open.ints.must(t, Config[uint64]{}).canDelete()
}

func (s Subject) needDelete(t *testing.T) {
	if !s.canDelete(t) {
		t.Skip("the dictionary has no Delete")
	}
}

func (s Subject) needGeneric(t *testing.T) {
	if !s.Open.generic() {
		t.Skip("the dictionary takes only strings")
	}
}

// fill inserts the keys from 0 to n-1, each its own value, and returns a
// built-in map of the same.
func fill(d *Dict[uint64, uint64], n int) map[uint64]uint64 {
	want := make(map[uint64]uint64, n)
	for k := range uint64(n) {
		d.Insert(k, k)
		want[k] = k
	}
	return want
}

// expect checks that d is sound and that Len, Lookup and All agree with want.
func expect[K, V comparable](t *testing.T, d *Dict[K, V], want map[K]V) {
	t.Helper()
	require.NoError(t, d.check())
	require.Equal(t, len(want), d.Len(), "Len")
	for key, value := range want {
		if got, ok := d.Lookup(key); !ok || got != value {
			t.Fatalf("Lookup(%v) = %v, %t; want %v", key, got, ok, value)
		}
	}
	unseen := maps.Clone(want)
	for key, got := range d.All() {
		if value, ok := unseen[key]; !ok || got != value {
			t.Fatalf("All yielded %v: %v, which is absent, repeated or wrong", key, got)
		}
		delete(unseen, key)
	}
	require.Empty(t, unseen, "entries that All left out")
}

// A result is what Insert, Lookup or Delete returns.
type result[V comparable] struct {
	value V
	ok    bool
}

func pair[V comparable](value V, ok bool) result[V] { return result[V]{value, ok} }

// hashes are the families, good and bad, under which order-sensitive tests run.
// The bad ones put the spill areas to use.
var hashes = []struct {
	name   string
	family hashfn.Family[uint64]
}{
	{"default", nil},
	{"identity", Fixed(func(k uint64) uint64 { return k })},
	{"quads", Fixed(func(k uint64) uint64 { return k / 4 })},
	{"mod16", Fixed(func(k uint64) uint64 { return k % 16 })},
	{"constant", Fixed(func(uint64) uint64 { return 0 })},
}

// eachHash runs f on a new dictionary under each of hashes.
func (s Subject) eachHash(t *testing.T, capacity int, f func(*testing.T, *Dict[uint64, uint64])) {
	for _, h := range hashes {
		t.Run(h.name, func(t *testing.T) {
			f(t, s.Open.ints.must(t, Config[uint64]{Capacity: capacity, Hash: h.family}))
		})
	}
}
