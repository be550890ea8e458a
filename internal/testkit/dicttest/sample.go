package dicttest

import (
	"iter"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
)

// Sample draws from the runtime's generator, so these tests cannot be seeded. Their bounds are
// many standard deviations wide.
var sampleTests = []test{
	{"SampleYieldsSoManyDistinctEntries", Subject.sampleYieldsSoManyDistinctEntries},
	{"SampleIsEven", Subject.sampleIsEven},
	{"SampleIncludesNaNs", Subject.sampleIncludesNaNs},
	{"SampleSurvivesItsBody", Subject.sampleSurvivesItsBody},
	{"SampleMakesUpForDeletedEntries", Subject.sampleMakesUpForDeletedEntries},
	{"SampleReclaimsExpiredEntries", Subject.sampleReclaimsExpiredEntries},
}

// A Sampler is a dictionary that has Sample.
type Sampler[K comparable, V any] interface{ Sample(n int) iter.Seq2[K, V] }

func sample[K comparable, V any](t *testing.T, d *Dict[K, V], n int) iter.Seq2[K, V] {
	s, ok := d.Table.(Sampler[K, V])
	if !ok {
		t.Skip("the dictionary has no Sample")
	}
	return s.Sample(n)
}

func (s Subject) sampleYieldsSoManyDistinctEntries(t *testing.T) {
	s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
		// The sizes catch a gradual resize at many stages.
		for size := 0; size < Size(300); size += 1 + size/8 {
			fill(d, size)
			for _, n := range []int{math.MinInt, -1, 0, 1, 20, size - 1, size, math.MaxInt} {
				seen := map[uint64]bool{}
				for key, value := range sample(t, d, n) {
					if seen[key] || key >= uint64(size) || value != key {
						t.Fatalf("%d: %d is repeated, absent or wrong", key, value)
					}
					seen[key] = true
				}
				require.Len(t, seen, max(min(n, size), 0))
			}
		}
		for range sample(t, d, 5) {
			break
		}
	})
}

func (s Subject) sampleIsEven(t *testing.T) {
	SkipIfChecked(t)
	const each = 300 // times that a key should come up
	n := Size(1000) / 2
	for name, c := range map[string]struct {
		capacity, filled, left int
		hash                   hashfn.Family[uint64]
	}{
		"full":         {n, n, n, nil},
		"grown":        {0, n, n, nil},
		"tiny":         {0, 3, 3, nil},
		"nearly empty": {0, 10 * n, 12, nil},
		"overflowing":  {0, 60, 60, Fixed(func(k uint64) uint64 { return min(k, 20) })},
	} {
		d := s.Open.ints.must(t, Config[uint64]{Capacity: c.capacity, Hash: c.hash})
		sample(t, d, 0)
		fill(d, c.filled)
		for key := c.left; key < c.filled; key++ {
			d.Delete(uint64(key))
		}
		for _, size := range []int{1, 2, 20} {
			if size = min(size, c.left-1); size < 20 && c.left > 100 && testing.Short() {
				continue
			}
			counts := make([]int, c.left)
			for range each * c.left / size {
				for key := range sample(t, d, size) {
					counts[key]++
				}
			}
			for key, count := range counts {
				if count < each*2/3 || count > each*4/3+20 {
					t.Fatalf("%s: in samples of %d, key %d came up %d times; want about %d", name, size, key, count, each)
				}
			}
		}
	}
}

func (s Subject) sampleIncludesNaNs(t *testing.T) {
	s.needGeneric(t)
	sample(t, s.Open.ints.must(t, Config[uint64]{}), 0)
	const n, each = 20, 300
	d := s.Open.floats.must(t, Config[float64]{})
	for i := range uint64(n) {
		d.Insert([]float64{math.NaN(), float64(i)}[min(i%4, 1)], i)
	}
	for _, size := range []int{1, 5, n} {
		var counts [n]int
		for range each * n / size {
			for _, value := range sample(t, d, size) {
				counts[value]++
			}
		}
		for _, count := range counts {
			require.InDelta(t, each, count, each/3+20, "%v", counts)
		}
	}
	steps := 0
	for range sample(t, d, n) {
		if steps++; steps == n-1 {
			d.Clear()
		}
	}
	require.Equal(t, n-1, steps, "Sample went on after Clear")
}

func (s Subject) sampleSurvivesItsBody(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
		for round := range 12 {
			d.Clear()
			n := 10 + 7*round
			want, seen, next := fill(d, n), map[uint64]bool{}, uint64(n)
			for key, value := range sample(t, d, n-round%2*5) {
				if current, ok := want[key]; seen[key] || !ok || value != current {
					t.Fatalf("%d: %d is repeated, absent or stale", key, value)
				}
				seen[key] = true
				if victim := r.Uint64N(next); round%3 == 0 {
					d.Delete(victim)
					delete(want, victim)
				} else if _, ok := want[victim]; ok {
					d.Insert(victim, next)
					want[victim] = next
				}
				for range 1 + round%4 {
					d.Insert(next, next)
					want[next], next = next, next+1
				}
			}
			if require.LessOrEqual(t, len(seen), n-round%2*5); round%3 != 0 {
				require.Len(t, seen, n-round%2*5)
			}
			expect(t, d, want)
		}
	})
}

// Half way through a sample, the body deletes half the keys that have not come up. Enough are left to finish it.
func (s Subject) sampleMakesUpForDeletedEntries(t *testing.T) {
	const n, size = 60, 20
	d := s.Open.ints.must(t, Config[uint64]{})
	for range 20 {
		fill(d, n)
		seen, deleted := map[uint64]bool{}, map[uint64]bool{}
		for key := range sample(t, d, size) {
			if seen[key] || deleted[key] {
				t.Fatalf("%d is repeated or absent", key)
			}
			if seen[key] = true; len(seen) != size/2 {
				continue
			}
			for victim := uint64(0); victim < n; victim += 2 {
				if !seen[victim] {
					_, deleted[victim] = d.Delete(victim)
				}
			}
		}
		require.Len(t, seen, size)
	}
}

// With All in place of Sample, this stalls at the first sample in which nothing has expired.
func (s Subject) sampleReclaimsExpiredEntries(t *testing.T) {
	SkipIfChecked(t)
	const n, expired, sweeps, size = 20_000, 1000, 500, 20
	d := s.Open.ints.must(t, Config[uint64]{})
	sample(t, d, 0)
	fill(d, n)
	for range sweeps {
		for key := range sample(t, d, size) {
			if key < expired {
				d.Delete(key)
			}
		}
	}
	require.InEpsilon(t, expired*(1-math.Exp(-1.0*sweeps*size/n)), n-d.Len(), 0.3)
}
