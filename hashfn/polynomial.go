package hashfn

import (
	"fmt"
	"math/bits"
	"math/rand/v2"

	"golang.org/x/exp/constraints"
)

// CarterWegman draws (a·key + b) mod p, cut to its low 64 bits, where a is not
// zero and p is the prime 2^89 - 1, above every key. The results for any two
// keys are independent and uniform, up to a bias below 2^-88 a value.
func CarterWegman[K constraints.Integer](seed Seed) Func[K] {
	r := seed.stream("CarterWegman")
	a, b := drawResidue(r), drawResidue(r)
	for a == (residue{}) {
		a = drawResidue(r)
	}
	return func(key K) uint64 { return a.mulAdd(uint64(key), b).lo }
}

// maxIndependence keeps a member's coefficients within 1 MiB.
const maxIndependence = 1 << 16

// Polynomial returns the family of polynomials with that many random
// coefficients modulo 2^89 - 1, cut to their low 64 bits. The results for any
// set of that many keys are independent, and each costs that many
// multiplications. It panics unless independence is from 1 to 65,536.
func Polynomial[K constraints.Integer](independence int) Family[K] {
	if independence < 1 || independence > maxIndependence {
		panic(fmt.Sprintf("hashfn: Polynomial's independence is %d; it must be from 1 to %d", independence, maxIndependence))
	}
	return func(seed Seed) Func[K] {
		r := seed.stream("Polynomial")
		coefficients := make([]residue, independence)
		for i := range coefficients {
			coefficients[i] = drawResidue(r)
		}
		return func(key K) uint64 {
			sum := coefficients[0]
			for _, c := range coefficients[1:] {
				sum = sum.mulAdd(uint64(key), c)
			}
			return sum.lo
		}
	}
}

// A residue is an integer below the Mersenne prime 2^89 - 1. The handier
// 2^61 - 1 would make keys that differ by it collide under every seed.
type residue struct{ hi, lo uint64 }

const (
	hiBits = 89 - 64
	hiMask = 1<<hiBits - 1
)

var prime = residue{hiMask, 1<<64 - 1}

func drawResidue(r rand.Source) residue {
	for {
		if x := (residue{r.Uint64() & hiMask, r.Uint64()}); x != prime {
			return x
		}
	}
}

// mulAdd returns a·x + b.
func (a residue) mulAdd(x uint64, b residue) residue {
	// The sum is below 2^153, in the words w2, w1, w0.
	carried, w0 := bits.Mul64(a.lo, x)
	w2, w1 := bits.Mul64(a.hi, x)
	w1, carry := bits.Add64(w1, carried, 0)
	w2 += carry
	w0, carry = bits.Add64(w0, b.lo, 0)
	w1, carry = bits.Add64(w1, b.hi, carry)
	w2 += carry

	// 2^89 is 1 modulo the prime, so the bits from 89 up are added back in.
	lo, carry := bits.Add64(w0, w2<<(64-hiBits)|w1>>hiBits, 0)
	hi := w1&hiMask + carry
	lo, carry = bits.Add64(lo, hi>>hiBits, 0)
	if sum := (residue{hi&hiMask + carry, lo}); sum != prime {
		return sum
	}
	return residue{}
}
