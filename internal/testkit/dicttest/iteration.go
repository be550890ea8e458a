package dicttest

import (
	"iter"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
)

var iterationTests = []test{
	{"AllSurvivesEvictions", Subject.allSurvivesEvictions},
	{"AllSurvivesGrowth", Subject.allSurvivesGrowth},
	{"AllSurvivesDeletingEachKey", Subject.allSurvivesDeletingEachKey},
	{"AllEndsAtClear", Subject.allEndsAtClear},
	{"AllEndsThoughEveryStepInserts", Subject.allEndsThoughEveryStepInserts},
	{"AllStopsAndRestarts", Subject.allStopsAndRestarts},
	{"AllYieldsTheStoredKey", Subject.allYieldsTheStoredKey},
	{"PulledLoopsEndInAnyOrder", Subject.pulledLoopsEndInAnyOrder},
}

// onceEach checks that the keys from 0 to n-1 were each seen once.
func onceEach(t *testing.T, seen map[uint64]int, n int) {
	t.Helper()
	for key := range uint64(n) {
		if seen[key] != 1 {
			t.Fatalf("key %d was yielded %d times", key, seen[key])
		}
	}
}

func (s Subject) allSurvivesEvictions(t *testing.T) {
	n := Size(1000)
	s.eachHash(t, n+n/10, func(t *testing.T, d *Dict[uint64, uint64]) {
		fill(d, n)
		seen, step := map[uint64]int{}, 0
		for key := range d.All() {
			seen[key]++
			if step++; step%10 == 0 {
				d.Insert(uint64(n+step), 0)
			}
		}
		onceEach(t, seen, n)
	})
}

func (s Subject) allSurvivesGrowth(t *testing.T) {
	const n = 100
	s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
		fill(d, n)
		seen := map[uint64]int{}
		for key, value := range d.All() {
			if len(seen) == 0 {
				for k := range uint64(Size(1000)) {
					d.Insert(n+k, 0)
				}
				for k := uint64(0); k < n; k += 2 {
					d.Insert(k, k+1000)
					if d.canDelete() {
						d.Delete(k + 1)
					}
				}
			} else if key < n && key%2 == 0 {
				require.Equal(t, key+1000, value)
			} else if key < n {
				require.False(t, d.canDelete(), "deleted key %d was yielded", key)
			}
			seen[key]++
		}
		for k := uint64(0); k < n; k += 2 {
			require.Equal(t, 1, seen[k], "times that key %d was yielded", k)
		}
	})
}

func (s Subject) allSurvivesDeletingEachKey(t *testing.T) {
	s.needDelete(t)
	const n = 300
	s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
		fill(d, n)
		seen := map[uint64]int{}
		for key := range d.All() {
			seen[key]++
			d.Delete(key)
		}
		onceEach(t, seen, n)
		expect(t, d, nil)
	})
}

func (s Subject) allEndsAtClear(t *testing.T) {
	s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
		for _, growFirst := range []int{0, 300} {
			fill(d, 100)
			steps := 0
			for range d.All() {
				if steps++; steps == 10 {
					fill(d, growFirst)
					d.Clear()
				}
			}
			require.Equal(t, 10, steps)
		}
	})
}

func (s Subject) allEndsThoughEveryStepInserts(t *testing.T) {
	for _, c := range []struct{ n, inserts, deletes int }{{200, 1, 0}, {20, 15, 0}, {20, 15, 15}} {
		for _, hash := range []hashfn.Family[uint64]{nil, Fixed(func(k uint64) uint64 { return k / 4 }), Fixed(func(uint64) uint64 { return 0 })} {
			d := s.Open.ints.must(t, Config[uint64]{Hash: hash})
			fill(d, c.n)
			seen, next := map[uint64]int{}, uint64(c.n)
			for key := range d.All() {
				seen[key]++
				for i := range c.inserts {
					if d.Insert(next, 0); i < c.deletes && d.canDelete() && next >= uint64(2*c.n) {
						d.Delete(next - uint64(c.n))
					}
					next++
				}
				require.Less(t, len(seen), 100*c.n)
			}
			onceEach(t, seen, c.n)
		}
	}
}

func (s Subject) allStopsAndRestarts(t *testing.T) {
	const n = 50
	s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
		all := d.All() // a sequence sees the entries of the time when it runs
		fill(d, n)
		for stop := 1; stop <= n+1; stop++ {
			calls := 0
			all(func(uint64, uint64) bool { calls++; return calls < stop })
			require.Equal(t, min(stop, n), calls)
		}
	})
}

func (s Subject) pulledLoopsEndInAnyOrder(t *testing.T) {
	const n = 100
	d := s.Open.ints.must(t, Config[uint64]{})
	fill(d, n)
	var nexts [3]func() (uint64, uint64, bool)
	var seen [3]map[uint64]int
	for i := range nexts {
		next, stop := iter.Pull2(d.All())
		defer stop()
		key, _, _ := next()
		nexts[i], seen[i] = next, map[uint64]int{key: 1}
	}
	for round, i := range []int{1, 0, 2} {
		for key, _, ok := nexts[i](); ok; key, _, ok = nexts[i]() {
			seen[i][key]++
		}
		onceEach(t, seen[i], n)
		fill(d, (round+2)*n)
	}
}

func (s Subject) allYieldsTheStoredKey(t *testing.T) {
	s.needGeneric(t)
	if s.HistoryIndependent {
		t.Skip("equal keys are identical")
	}
	for seed := range uint64(10) {
		d, first := s.Open.floats.must(t, Config[float64]{}), true
		for key := range 5 + seed {
			d.Insert(float64(key), 0)
		}
		for key, value := range d.All() {
			require.True(t, key != 0 || math.Signbit(key) == (value == 1 && !s.HasHasher))
			for i := 0; first && i < 200; i++ {
				d.Insert(float64(100+i), 0)
			}
			d.Insert(math.Copysign(0, -1), 1)
			first = false
		}
	}
}
