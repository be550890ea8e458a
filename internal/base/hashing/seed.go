package hashing

import (
	crand "crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"math/rand/v2"
)

// A Seed is the representation of hashfn.Seed, which converts to and from it.
type Seed struct{ lo, hi uint64 }

// AnySeed admits Seed and hashfn.Seed, which this package cannot import.
type AnySeed interface{ ~struct{ lo, hi uint64 } }

// SeedSize is the length of a Seed in bytes.
const SeedSize = 16

// NewSeed draws a seed from crypto/rand.
func NewSeed() Seed {
	var b [SeedSize]byte
	crand.Read(b[:]) // documented never to fail
	return SeedFrom(b).nonzero()
}

// SeedFrom is the inverse of Bytes.
func SeedFrom(b [SeedSize]byte) Seed {
	return Seed{binary.LittleEndian.Uint64(b[:]), binary.LittleEndian.Uint64(b[8:])}
}

// Bytes returns s in a form that is the same on every architecture.
func (s Seed) Bytes() (b [SeedSize]byte) {
	binary.LittleEndian.PutUint64(b[:], s.lo)
	binary.LittleEndian.PutUint64(b[8:], s.hi)
	return b
}

// OrNew returns s, or a new seed if s is zero.
func (s Seed) OrNew() Seed {
	if s == (Seed{}) {
		return NewSeed()
	}
	return s
}

// Derive returns the nth seed that s has for a purpose. It is never zero, and
// reveals nothing of s or of the seeds for other arguments.
func (s Seed) Derive(purpose string, n uint64) Seed {
	sum := s.digest(purpose, n)
	return SeedFrom([SeedSize]byte(sum[:])).nonzero()
}

// Word returns the nth random word that s has for a purpose.
func (s Seed) Word(purpose string, n uint64) uint64 {
	return s.Derive(purpose, n).hi
}

// Stream returns the random words that s has for a purpose, for callers that
// need many. ChaCha8's output is fixed by its specification.
func (s Seed) Stream(purpose string) *rand.ChaCha8 {
	return rand.NewChaCha8(s.digest(purpose, 0))
}

func (s Seed) digest(purpose string, n uint64) [sha256.Size]byte {
	b := s.Bytes()
	message := append(make([]byte, 0, 64), b[:]...)
	message = binary.LittleEndian.AppendUint64(message, n)
	return sha256.Sum256(append(message, purpose...))
}

func (s Seed) nonzero() Seed {
	if s == (Seed{}) {
		s.lo = 1
	}
	return s
}
