package dicttest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
)

var collisionTests = []test{
	{"CollidingKeysTakeLinearMemory", Subject.collidingKeysTakeLinearMemory},
	{"CollidingKeysDoNotSpillTheRest", Subject.collidingKeysDoNotSpillTheRest},
	{"DenseKeysSpillNoMoreThanRandom", Subject.denseKeysSpillNoMoreThanRandom},
	{"DisplacedKeyIsNotDuplicated", Subject.displacedKeyIsNotDuplicated},
	{"DeletedKeyStaysGone", Subject.deletedKeyStaysGone},
	{"FailedRebuildLosesNothing", Subject.failedRebuildLosesNothing},
	{"EveryFamilyWorks", Subject.everyFamilyWorks},
}

func (s Subject) collidingKeysTakeLinearMemory(t *testing.T) {
	for _, n := range []int{100, Size(2000)} {
		s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
			want, held := Held(func() map[uint64]uint64 { return fill(d, n) })
			require.Less(t, held, max(1<<20, 1024*n))
			expect(t, d, want)
			if !d.canDelete() {
				return
			}
			for key := range uint64(n) {
				require.Equal(t, pair(key, true), pair(d.Delete(key)))
			}
			expect(t, d, nil)
		})
	}
}

// A table that has given up on some keys must go on growing for the others.
func (s Subject) collidingKeysDoNotSpillTheRest(t *testing.T) {
	SkipIfChecked(t)
	const colliding, n = 300, 4000
	d := s.Open.ints.must(t, Config[uint64]{Hash: Fixed(func(key uint64) uint64 { return max(key, colliding) })})
	expect(t, d, fill(d, n))
	require.Less(t, d.gauges().Spilled, colliding+n/10)
}

func (s Subject) denseKeysSpillNoMoreThanRandom(t *testing.T) {
	SkipIfChecked(t)
	compare := func(n int, seeds uint64, hash hashfn.Family[uint64], shifts ...int) {
		// trouble counts spilled entries and rebuilds over all the seeds.
		trouble := func(key func(int) uint64) (sum int) {
			for seed := range seeds {
				d := s.Open.ints.must(t, Config[uint64]{Capacity: n, Seed: hashfn.SeedOf(seed), Hash: hash})
				for i := range n {
					d.Insert(key(i), 0)
				}
				require.Equal(t, n, d.Len())
				g := d.gauges()
				sum += g.Spilled + g.Rebuilds
			}
			return sum
		}
		random := trouble(Key)
		for _, shift := range shifts {
			dense := trouble(func(i int) uint64 { return uint64(i) << shift })
			require.LessOrEqual(t, dense, random+random/4+8, "%d keys, %d bits apart", n, shift)
		}
	}
	compare(Large(), 1, nil, 0)
	compare(Size(1<<12), 16, nil, 0, 16, 52)
	compare(Size(1<<12), 8, hashes[1].family, 0, 52)
}

// Deleting a rival frees a better place for a key that sits in a worse one. An
// Insert that stops at the first vacancy would then store that key twice.
func (s Subject) displacedKeyIsNotDuplicated(t *testing.T) {
	s.needDelete(t)
	const n = 200
	s.eachHash(t, n, func(t *testing.T, d *Dict[uint64, uint64]) {
		fill(d, n)
		for rival := range uint64(n / 2) {
			d.Delete(rival)
		}
		for key := uint64(n / 2); key < n; key++ {
			before := d.Len()
			require.Equal(t, pair(key, true), pair(d.Insert(key, 2)))
			require.Equal(t, before, d.Len())
			require.Equal(t, pair[uint64](2, true), pair(d.Delete(key)))
			require.Equal(t, result[uint64]{}, pair(d.Lookup(key)))
		}
		expect(t, d, nil)
	})
}

// The newest key is the likeliest to be waiting in a queue.
func (s Subject) deletedKeyStaysGone(t *testing.T) {
	s.needDelete(t)
	s.eachHash(t, 100, func(t *testing.T, d *Dict[uint64, uint64]) {
		want := map[uint64]uint64{}
		for key := range uint64(Size(600)) {
			d.Insert(key, key)
			if key%3 == 0 {
				d.Delete(key)
			} else {
				want[key] = key
			}
		}
		expect(t, d, want)
	})
}

func (s Subject) failedRebuildLosesNothing(t *testing.T) {
	// Three members in four are useless on a third of the keys, so the table meets
	// failures when it starts, when it rebuilds, and when it grows.
	draws := 0
	family := func(seed hashfn.Seed) hashfn.Func[uint64] {
		good := hashfn.Default[uint64](seed)
		draws++
		bad := draws%4 != 0
		return func(key uint64) uint64 {
			if bad && key%3 == 0 {
				return key % 2
			}
			return good(key)
		}
	}
	d := s.Open.ints.must(t, Config[uint64]{Hash: family})
	expect(t, d, fill(d, Size(1500)))
}

func (s Subject) everyFamilyWorks(t *testing.T) {
	for _, family := range []hashfn.Family[uint64]{
		hashfn.Default[uint64], hashfn.CarterWegman[uint64], hashfn.Polynomial[uint64](5),
		hashfn.SimpleTabulation[uint64], hashfn.Tornado[uint64],
	} {
		d := s.Open.ints.must(t, Config[uint64]{Hash: family})
		expect(t, d, fill(d, Size(5000)))
	}
}
