package hashing

import "math/bits"

// Golden is 2^64 divided by the golden ratio: odd, with no pattern in its bits.
const Golden = 0x9e3779b97f4a7c15

// Mix spreads every bit of x over the whole result, under two random keys.
//
// It is two multiplications, each with the halves of its product folded
// together. One is not enough: it maps dense keys to a lattice, on which cuckoo
// placement fails.
func Mix(x, key0, key1 uint64) uint64 {
	hi, lo := bits.Mul64(x^key0, key1)
	hi, lo = bits.Mul64(hi^lo, Golden)
	return hi ^ lo
}

// fold multiplies, and folds the halves of the product together.
func fold(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return hi ^ lo
}

// Reduce maps a uniform 32-bit value to [0, n) without dividing. The result
// depends mostly on the high bits of x.
func Reduce(x, n uint32) uint32 {
	return uint32(uint64(x) * uint64(n) >> 32)
}

// Inverse returns the number whose product with an odd one is 1, by Newton's method.
func Inverse(odd uint64) uint64 {
	x := odd // right in its low three bits, and each step doubles that
	for range 5 {
		x *= 2 - odd*x
	}
	return x
}
