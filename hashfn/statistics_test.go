package hashfn

import (
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// uniform reports whether counts pass a chi-squared test for equal chances. A
// uniform source fails about once in 30 million tries.
func uniform(counts []int) bool {
	total, squares := 0.0, 0.0
	for _, c := range counts {
		total += float64(c)
		squares += float64(c) * float64(c)
	}
	chi2, freedom := squares*float64(len(counts))/total-total, float64(len(counts)-1)
	variance := 2 / (9 * freedom) // of the cube root, which is close to normal
	return (math.Cbrt(chi2/freedom)-1+variance)/math.Sqrt(variance) < 5.4
}

// dependentBits returns the bits of the result in which some set's keys are not
// independent and uniform over the seeds.
func dependentBits(family Family[uint64], sets ...[]uint64) (failed uint64) {
	members := make([][][]uint64, len(sets)) // by set, seed and key
	for seed := range uint64(1500) {
		hash := family(SeedOf(seed))
		for i, keys := range sets {
			var hashes []uint64
			for _, key := range keys {
				hashes = append(hashes, hash(key))
			}
			members[i] = append(members[i], hashes)
		}
	}
	for i, keys := range sets {
		for bit := range 64 {
			counts := make([]int, 1<<len(keys))
			for _, hashes := range members[i] {
				var cell uint64
				for _, h := range hashes {
					cell = cell<<1 | h>>bit&1
				}
				counts[cell]++
			}
			if !uniform(counts) {
				failed |= 1 << bit
			}
		}
	}
	return failed
}

// awkward returns sets of k keys that defeat weaker constructions.
func awkward(k int) [][]uint64 {
	const mersenne61 = 1<<61 - 1
	return [][]uint64{
		[]uint64{0, 1, 2, 3, 4}[:k],
		[]uint64{0, mersenne61, 2 * mersenne61, 3 * mersenne61, 4 * mersenne61}[:k],
		[]uint64{0, 1 << 63, 1 << 32, 1<<63 | 1<<32, math.MaxUint64}[:k],
		[]uint64{0x000, 0x001, 0x100, 0x101, 0x200}[:k],
	}
}

func TestFamiliesHaveTheirStatedIndependence(t *testing.T) {
	require.Zero(t, dependentBits(CarterWegman, awkward(2)...))
	require.Zero(t, dependentBits(SimpleTabulation, awkward(3)...))
	require.Zero(t, dependentBits(Tornado, awkward(5)...))
	for k := 1; k <= 5; k++ {
		require.Zero(t, dependentBits(Polynomial[uint64](k), awkward(k)...), "k = %d", k)
	}
}

// This also shows that the test above can fail.
func TestFamiliesHaveNoMoreIndependenceThanStated(t *testing.T) {
	const all = uint64(math.MaxUint64)
	require.Equal(t, all, dependentBits(SimpleTabulation, []uint64{0x000, 0x001, 0x100, 0x101}))
	require.Equal(t, all, dependentBits(Polynomial[uint64](1), []uint64{0, 1}))
	require.NotZero(t, dependentBits(CarterWegman, []uint64{0, 1, 2, 3}))
}

// ofDigits turns a family for strings into one for the numbers they spell.
func ofDigits(family Family[string]) Family[uint64] {
	return func(seed Seed) Func[uint64] {
		hash := family(seed)
		return func(key uint64) uint64 { return hash(strconv.FormatUint(key, 10)) }
	}
}

// ofHalves does the same for a family of pairs.
func ofHalves(family Family[[2]uint32]) Family[uint64] {
	return func(seed Seed) Func[uint64] {
		hash := family(seed)
		return func(key uint64) uint64 { return hash([2]uint32{uint32(key), uint32(key >> 32)}) }
	}
}

// unproved has the families that promise nothing, but are relied on to look random.
var unproved = map[string]Family[uint64]{
	"XXH3":            ofDigits(XXH3),
	"Default integer": Default[uint64],
	"Default string":  ofDigits(Default),
	"Default array":   ofHalves(Default),
}

func TestUnprovedFamiliesLookIndependent(t *testing.T) {
	for name, family := range unproved {
		require.Zero(t, dependentBits(family, awkward(4)...), name)
	}
}

func TestEachBitOfAKeyFlipsEachBitOfItsHashHalfTheTime(t *testing.T) {
	const keys = 1000
	for name, family := range unproved {
		hash := family(SeedOf(1))
		for in := range 64 {
			var flips [64]int
			for i := range uint64(keys) {
				key := i * 0x9e3779b97f4a7c15
				change := hash(key) ^ hash(key^1<<in)
				for out := range flips {
					flips[out] += int(change >> out & 1)
				}
			}
			for out, n := range flips {
				if !uniform([]int{n, keys - n}) {
					t.Errorf("%s: bit %d flips bit %d for %d of %d keys", name, in, out, n, keys)
				}
			}
		}
	}
}

// unplaceable returns how many of the keys 0, stride, 2·stride... do not fit in
// two cuckoo tables at 45% load, which the halves of each hash index.
func unplaceable(hash Func[uint64], stride uint64) (excess int) {
	const keys, cells = 1 << 13, 9102
	parent, cyclic := make([]int, 2*cells), make([]bool, 2*cells)
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	for i := range uint64(keys) {
		h := hash(i * stride)
		a, b := root(int(h>>32*cells>>32)), root(cells+int(h&math.MaxUint32*cells>>32))
		if cyclic[a] && cyclic[b] {
			excess++
			continue
		}
		parent[a], cyclic[b] = b, a == b || cyclic[a] || cyclic[b]
	}
	return excess
}

func TestRegularKeysFitInCuckooTables(t *testing.T) {
	failures := func(family Family[uint64]) (n int) {
		for seed := range uint64(25) {
			for _, stride := range []uint64{1, 1000, 1 << 20, 1 << 48} {
				n += min(unplaceable(family(SeedOf(seed)), stride), 1)
			}
		}
		return n
	}
	// A random function fails about once in 100 tries.
	for name, family := range unproved {
		require.Less(t, failures(family), 10, name)
	}
	require.Less(t, failures(SimpleTabulation), 10)
	require.Less(t, failures(Tornado), 10)
	require.Greater(t, failures(CarterWegman), 10, "pairwise independence is not enough")
}
