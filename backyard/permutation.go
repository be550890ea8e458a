package backyard

import "github.com/aviary/aviary/internal/base/hashing"

// Odd multipliers with no pattern in their bits, and their inverses mod 2^64.
const (
	mul0, inv0 = 0xbf58476d1ce4e5b9, 0x96de1b173f119089
	mul1, inv1 = 0x94d049bb133111eb, 0x319642b2d24d8ec3
	mul2, inv2 = hashing.Golden, 0xf1de83e19937733d
)

// A permutation is a seeded bijection on keys of some width (π in the paper).
//
// Its results, called images, sit at the top of a word with zeros below. There
// a multiplication wraps at the key's width with no masking, and the quotient
// is the top bits whatever the width.
type permutation struct {
	keys  [3]uint64
	mask  uint64 // the bits of an image
	shift uint8  // the bits below them
	half  uint8  // at least half the width, so that fold undoes itself
}

func makePermutation(seed hashing.Seed, width int) permutation {
	p := permutation{mask: ^uint64(0) << (64 - width), shift: uint8(64 - width), half: uint8(width+1) / 2}
	for i := range p.keys {
		p.keys[i] = seed.Word("round", uint64(i)) & p.mask
	}
	return p
}

func (p *permutation) width() int { return 64 - int(p.shift) }

// fits reports whether key is within the width.
func (p *permutation) fits(key uint64) bool { return key <= p.mask>>(p.shift&63) }

// fold carries the top half of an image, which a multiplication mixes well,
// into the bottom half, which it does not.
func (p *permutation) fold(x uint64) uint64 { return x ^ x>>(p.half&63)&p.mask }

func (p *permutation) apply(key uint64) uint64 {
	x := (key<<(p.shift&63) ^ p.keys[0]) * mul0
	x = (p.fold(x) ^ p.keys[1]) * mul1
	return (p.fold(x) ^ p.keys[2]) * mul2
}

func (p *permutation) invert(image uint64) uint64 {
	x := p.fold(image*inv2 ^ p.keys[2])
	x = p.fold(x*inv1 ^ p.keys[1])
	return (x*inv0 ^ p.keys[0]) >> (p.shift & 63)
}
