package hashfn

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func bigWord(x uint64) *big.Int { return new(big.Int).SetUint64(x) }

func (a residue) big() *big.Int {
	x := bigWord(a.hi)
	return x.Lsh(x, 64).Add(x, bigWord(a.lo))
}

// evaluate returns the value at x of the polynomial with these coefficients,
// highest first, modulo the prime.
func evaluate(x uint64, coefficients ...residue) *big.Int {
	sum := new(big.Int)
	for _, c := range coefficients {
		sum.Mul(sum, bigWord(x)).Add(sum, c.big())
	}
	return sum.Mod(sum, prime.big())
}

func TestTheModulusIsAPrimeAboveEveryKey(t *testing.T) {
	require.True(t, prime.big().ProbablyPrime(20))
	require.Equal(t, 89, prime.big().BitLen())
}

func TestMulAddAgreesWithBigIntegers(t *testing.T) {
	check := func(a residue, x uint64, b residue) {
		if got, want := a.mulAdd(x, b).big(), evaluate(x, a, b); got.Cmp(want) != 0 {
			t.Fatalf("%#x·%#x + %#x = %#x, want %#x", a.big(), x, b.big(), got, want)
		}
	}
	// Random operands almost never carry at the folds, or sum to the prime.
	words := []uint64{0, 1, 2, 1 << hiBits, 1 << (64 - hiBits), 1 << 63, math.MaxUint64 - 1, math.MaxUint64}
	var edges []residue
	for _, hi := range []uint64{0, 1, hiMask/2 + 1, hiMask - 1, hiMask} {
		for _, lo := range words {
			if e := (residue{hi, lo}); e != prime {
				edges = append(edges, e)
			}
		}
	}
	for _, a := range edges {
		for _, x := range words {
			for _, b := range edges {
				check(a, x, b)
			}
		}
	}
	r := rand.NewPCG(1, 2)
	for range 20_000 {
		a, x := drawResidue(r), r.Uint64()
		check(a, x, drawResidue(r))
		product := a.mulAdd(x, residue{})
		check(a, x, residue{prime.hi - product.hi, prime.lo - product.lo})
	}
}

// A script is a source of the words that it lists.
type script []uint64

func (s *script) Uint64() (word uint64) {
	word, *s = (*s)[0], (*s)[1:]
	return word
}

func TestThePrimeIsNeverDrawn(t *testing.T) {
	require.Equal(t, residue{1, 2}, drawResidue(&script{math.MaxUint64, math.MaxUint64, 1, 2}))
}

func TestPolynomialsAreThoseOfTheirDefinition(t *testing.T) {
	seed := SeedOf(1)
	check := func(hash Func[uint64], stream string, k int) {
		r, coefficients := seed.stream(stream), make([]residue, k)
		for i := range coefficients {
			coefficients[i] = drawResidue(r)
		}
		for _, x := range []uint64{0, 1, 1<<61 - 1, math.MaxUint64, r.Uint64()} {
			want := evaluate(x, coefficients...)
			require.Equal(t, want.And(want, bigWord(math.MaxUint64)).Uint64(), hash(x))
		}
	}
	check(CarterWegman[uint64](seed), "CarterWegman", 2)
	for _, k := range []int{1, 2, 5, 100} {
		check(Polynomial[uint64](k)(seed), "Polynomial", k)
	}
}

func TestPolynomialRefusesAnIndependenceOutOfRange(t *testing.T) {
	require.PanicsWithValue(t, "hashfn: Polynomial's independence is 0; it must be from 1 to 65536", func() { Polynomial[int](0) })
	require.Panics(t, func() { Polynomial[int](65537) })
	require.NotPanics(t, func() { Polynomial[int](65536)(SeedOf(1))(1) })
}
