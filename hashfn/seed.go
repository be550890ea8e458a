package hashfn

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"

	"github.com/aviary/aviary/internal/base/hashing"
)

// A Seed is 128 bits that select one member of a [Family]. Seeds are
// comparable. The zero Seed means "draw one at random" wherever a Seed is taken.
type Seed hashing.Seed

// NewSeed returns a seed from crypto/rand. It is never zero.
func NewSeed() Seed {
	return Seed(hashing.NewSeed())
}

// SeedOf returns the same seed for n in every process. It is never zero, and
// neighbouring n give unrelated seeds. It is no more secret than n is.
func SeedOf(n uint64) Seed {
	return Seed(hashing.Seed{}.Derive("SeedOf", n))
}

// MarshalText returns s as 32 hexadecimal digits.
func (s Seed) MarshalText() ([]byte, error) {
	b := hashing.Seed(s).Bytes()
	return hex.AppendEncode(nil, b[:]), nil
}

// UnmarshalText is the inverse of MarshalText. On error it leaves s as it was.
func (s *Seed) UnmarshalText(text []byte) error {
	var b [hashing.SeedSize]byte
	if want := hex.EncodedLen(len(b)); len(text) != want {
		return fmt.Errorf("hashfn: seed is %d bytes long; it must be %d hexadecimal digits", len(text), want)
	}
	if _, err := hex.Decode(b[:], text); err != nil {
		return fmt.Errorf("hashfn: seed is not hexadecimal: %w", err)
	}
	*s = Seed(hashing.SeedFrom(b))
	return nil
}

// stream returns the random words from which a family draws the member for s.
func (s Seed) stream(family string) rand.Source {
	return hashing.Seed(s).OrNew().Stream(family)
}
