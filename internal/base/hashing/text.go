package hashing

import (
	"hash/maphash"

	"github.com/zeebo/xxh3"

	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/text"
)

// Params is the part of a Hasher that does not depend on the type of key. It is
// all that a quick one needs.
type Params struct {
	key0, key1 uint64
	seed       maphash.Seed
	method     method
	quick      bool // the keys are strings, for HashShort and HashLong
}

// Quick reports whether HashShort and HashLong may stand in for Hash.
func (p *Params) Quick() bool { return p.quick }

// HashShort hashes a short string without a call. It is Mix with half the string
// in each operand, where a secret key hides it.
func (p *Params) HashShort(k text.Key) uint64 { return Mix(k.A, p.key0, k.B^p.key1) }

// HashLong hashes a string that is longer than text.MaxShort.
func (p *Params) HashLong(s string) (hash uint64) {
	inline.Do1(func() {
		if p.method == byXXH3 {
			hash = xxh3.HashStringSeed(s, p.key0)
		} else if SoundComparable { // a little faster than maphash.String
			hash = maphash.Comparable(p.seed, s)
		} else {
			hash = maphash.String(p.seed, s)
		}
	})
	return hash
}
