package dicttest

import (
	"fmt"
	"iter"
	"runtime"
	"runtime/metrics"
	"testing"
	"unsafe"
	"weak"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
)

var memoryTests = []test{
	{"NothingLingers", Subject.nothingLingers},
	{"AnOverwriteKeepsTheNewKey", Subject.anOverwriteKeepsTheNewKey},
	{"APausedLoopKeepsNothingAlive", Subject.aPausedLoopKeepsNothingAlive},
	{"PlainEntriesAreNotScanned", Subject.plainEntriesAreNotScanned},
	{"ClearKeepsOrResetsStorage", Subject.clearKeepsOrResetsStorage},
	{"CloneIsIndependent", Subject.cloneIsIndependent},
}

func (s Subject) nothingLingers(t *testing.T) {
	byLastByte := Fixed(func(key string) uint64 { return uint64(key[len(key)-1]) })
	for _, hash := range []hashfn.Family[string]{nil, byLastByte} {
		d := s.Open.strings.must(t, Config[string]{Hash: hash})
		n := Size(700)
		name := func(i int) string { return fmt.Sprintf("%032d", i) }
		keys, values := make([]weak.Pointer[byte], n), make([]weak.Pointer[Payload], n)
		insert := func(i int) {
			key, value := name(i), &Payload{}
			keys[i], values[i] = weak.Make(unsafe.StringData(key)), weak.Make(value)
			d.Insert(key, value)
		}
		// expectLive checks that exactly the values for which live is true remain.
		expectLive := func(live func(i int) bool, keysToo bool) {
			t.Helper()
			runtime.GC()
			for i := range n {
				require.Equal(t, live(i), values[i].Value() != nil, "value %d is reachable", i)
				require.False(t, keysToo && !live(i) && keys[i].Value() != nil, "key %d is reachable", i)
			}
		}

		for i := range n {
			insert(i)
		}
		for i := 0; i < n; i += 2 {
			d.Insert(name(i), nil)
		}
		expectLive(func(i int) bool { return i%2 == 1 }, false)

		if d.canDelete() {
			for range d.All() { // a loop may copy keys
				for i := range n - 10 {
					d.Delete(name(i))
				}
				break
			}
			expectLive(func(i int) bool { return i%2 == 1 && i >= n-10 }, false)
			for i := n - 10; i < n; i++ {
				d.Delete(name(i))
			}
			expectLive(func(int) bool { return false }, true)
		}

		for i := range n {
			insert(i)
		}
		d.Clear()
		expectLive(func(int) bool { return false }, true)
		runtime.KeepAlive(d)
	}
}

// A key that is cut from a long string keeps all of it alive.
func (s Subject) anOverwriteKeepsTheNewKey(t *testing.T) {
	if s.HasHasher {
		t.Skip("the dictionary promises the opposite")
	}
	for _, hash := range []hashfn.Family[string]{nil, Fixed(func(string) uint64 { return 0 })} {
		d := s.Open.strings.must(t, Config[string]{Hash: hash})
		var texts [60]weak.Pointer[byte]
		for i := range texts {
			text := fmt.Sprintf("%-1000d", i)
			texts[i] = weak.Make(unsafe.StringData(text))
			d.Insert(text[:20], nil)
		}
		for i := range texts {
			_, replaced := d.Insert(fmt.Sprintf("%-20d", i), nil)
			require.True(t, replaced)
		}
		runtime.GC()
		for i, text := range texts {
			require.Nil(t, text.Value(), "the first copy of key %d is reachable", i)
		}
		runtime.KeepAlive(d)
	}
}

func (s Subject) aPausedLoopKeepsNothingAlive(t *testing.T) {
	s.needDelete(t)
	n, d := Size(1000), s.Open.strings.must(t, Config[string]{})
	name := func(i int) string { return fmt.Sprintf("%032d", i) }
	keys, values := make([]weak.Pointer[byte], 3*n), make([]weak.Pointer[Payload], 3*n)
	insert := func(lo, hi int) {
		for i := lo; i < hi; i++ {
			key, value := name(i), &Payload{}
			keys[i], values[i] = weak.Make(unsafe.StringData(key)), weak.Make(value)
			d.Insert(key, value)
		}
	}
	insert(0, n)
	next, stop := iter.Pull2(d.All())
	defer stop()
	next()
	insert(n, 3*n) // so that there is storage which the table has left behind
	next()
	for i := range 3 * n {
		d.Delete(name(i))
	}
	if shrinker, ok := d.Table.(interface{ Shrink() }); ok {
		shrinker.Shrink()
	}
	runtime.GC()
	alive := 0
	for i := range keys {
		if keys[i].Value() != nil || values[i].Value() != nil {
			alive++
		}
	}
	require.LessOrEqual(t, alive, 1, "only the entry that was last yielded may be reachable")
	_, _, more := next()
	require.False(t, more)
}

func (s Subject) plainEntriesAreNotScanned(t *testing.T) {
	SkipIfChecked(t)
	scannable := func() int {
		runtime.GC()
		sample := []metrics.Sample{{Name: "/gc/scan/heap:bytes"}}
		metrics.Read(sample)
		return int(sample[0].Value.Uint64())
	}
	liveHeap() // empties the pools
	before := scannable()
	d, held := Held(func() *Dict[uint64, uint64] {
		d := s.Open.ints.must(t, Config[uint64]{})
		for i := range 100_000 {
			d.Insert(Key(i), 0)
		}
		return d
	})
	require.Less(t, scannable()-before, held/50)
	require.InEpsilon(t, held, d.gauges().Bytes, 0.1, "Stats disagrees with the heap")
}

func (s Subject) clearKeepsOrResetsStorage(t *testing.T) {
	n := Size(3000)
	d := s.Open.ints.must(t, Config[uint64]{Capacity: 10})
	empty := d.gauges()
	fill(d, n)
	d.Clear()
	expect(t, d, nil)
	switch {
	case s.SecretLayout:
		require.Less(t, d.gauges().Bytes, 4*empty.Bytes)
	case s.HistoryIndependent, s.ClearReplaces:
		require.Equal(t, empty, d.gauges())
	default:
		require.Greater(t, d.gauges().Bytes, 16*n)
	}
	expect(t, d, fill(d, n))
}

func (s Subject) cloneIsIndependent(t *testing.T) {
	s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
		// The sizes catch a gradual resize at many stages.
		for n := 0; n < Size(400); n += 1 + n/4 {
			want := fill(d, n)
			clone := d.clone()
			expect(t, clone, want)
			for key := range uint64(n + 20) {
				clone.Insert(key, 1<<40)
			}
			clone.Clear()
			expect(t, d, want)
		}
	})
}
