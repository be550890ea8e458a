package dicttest

import (
	"maps"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
)

var safetyTests = []test{
	{"ReadersDoNotWrite", Subject.readersDoNotWrite},
	{"PanicInHashLosesNothing", Subject.panicInHashLosesNothing},
	{"PanicInLoopBodyLosesNothing", Subject.panicInLoopBodyLosesNothing},
}

// The race detector is what gives this test its teeth.
func (s Subject) readersDoNotWrite(t *testing.T) {
	const n = 300
	s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
		want, before := fill(d, n), d.gauges()
		var readers sync.WaitGroup
		for range 4 {
			readers.Go(func() {
				for key, value := range d.All() {
					assert.Equal(t, pair(value, true), pair(d.Lookup(key)))
					d.Lookup(n + key)
				}
				assert.Equal(t, n, d.Len())
				assert.Equal(t, before, d.gauges())
				assert.Equal(t, want, maps.Collect(d.clone().All()))
			})
		}
		readers.Wait()
		expect(t, d, fill(d, 2*n))
	})
}

// A fuse panics on the call that burns it down, and not again until it is relit.
type fuse struct{ left int }

func (f *fuse) burn() {
	if f.left--; f.left == 0 {
		panic(f)
	}
}

// blows reports whether op makes n calls of burn.
func (f *fuse) blows(n int, op func()) (blown bool) {
	defer func() {
		f.left = 0
		if r := recover(); r != nil {
			if blown = r == f; !blown {
				panic(r)
			}
		}
	}()
	f.left = n
	op()
	return false
}

// Every operation is tried with a panic at its first call of the user's code,
// then its second, and so on in growing steps, until it gets through.
func (s Subject) panicInHashLosesNothing(t *testing.T) {
	for _, divisor := range []uint64{1, 3} {
		var f fuse
		d := s.Open.ints.must(t, Config[uint64]{Hash: func(seed hashfn.Seed) hashfn.Func[uint64] {
			f.burn()
			hash := hashfn.Default[uint64](seed)
			return func(key uint64) uint64 { f.burn(); return hash(key / divisor) }
		}})
		want := map[uint64]uint64{}
		try := func(key uint64, op func()) {
			for n, blown := 1, true; blown; n += 1 + n/2 {
				blown = f.blows(n, op)
				// An interrupted operation may or may not have happened.
				delete(want, key)
				if value, ok := d.Lookup(key); ok {
					want[key] = value
				}
				if n > 1 {
					expect(t, d, want)
				}
			}
		}
		const n = 150
		for key := range uint64(n) {
			try(key, func() { d.Insert(key, key+1) })
			require.Equal(t, key+1, want[key])
		}
		for key := uint64(0); d.canDelete() && key < n; key++ {
			try(key, func() { d.Delete(key) })
			require.NotContains(t, want, key)
		}
	}
}

func (s Subject) panicInLoopBodyLosesNothing(t *testing.T) {
	d := s.Open.ints.must(t, Config[uint64]{})
	fill(d, 100)
	for _, n := range []int{100, 400} {
		require.PanicsWithValue(t, "body", func() {
			for range d.All() {
				fill(d, n)
				panic("body")
			}
		})
		expect(t, d, fill(d, n+50))
	}
}
