package hashing

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"reflect"

	"github.com/aviary/aviary/internal/fields"
)

// A Source draws a dictionary's hash functions, as its Config's Seed and Hash
// direct. The zero value is the source for a zero Config.
type Source[K comparable] struct {
	seed   Seed // zero: every draw is random
	family func(Seed) func(K) uint64
	plan   *fields.Plan[K] // set if there is a seed and K has a plan
}

// NewSource returns the source for a Config's Seed and Hash, either of which
// may be zero.
func NewSource[K comparable, S AnySeed, F ~func(K) uint64](seed S, family func(S) F) Source[K] {
	s := Source[K]{seed: Seed(seed)}
	if family != nil {
		s.family = func(seed Seed) func(K) uint64 { return family(S(seed)) }
	} else if s.seed != (Seed{}) {
		if plan, err := fields.PlanOf[K](); err == nil {
			s.plan = &plan
		}
	}
	return s
}

// processSeed serves seeded dictionaries whose keys only maphash can read, so
// that a Seed still names one function for as long as the process runs.
var processSeed = maphash.MakeSeed()

// Seed returns the nth seed for a purpose: derived from the Config's Seed, or
// random if there is none.
func (s *Source[K]) Seed(purpose string, n uint64) Seed {
	if s.seed == (Seed{}) {
		// This is the generator that seeds the built-in map. With crypto/rand,
		// drawing the seed would be much of the cost of a small map.
		return Seed{rand.Uint64(), rand.Uint64()}.nonzero()
	}
	return s.seed.Derive(purpose, n)
}

// Draw returns the nth hash function. Those for different n are independent.
// It allocates only if the user's family does.
func (s *Source[K]) Draw(n uint64) Hasher[K] {
	keys := s.Seed("mix", n)
	h := Hasher[K]{key0: keys.lo, key1: keys.hi | 1}
	t := reflect.TypeFor[K]()
	_, integer := fields.IntegerKind(t)
	switch {
	case s.family != nil:
		h.method, h.user = byUser, s.family(s.Seed("family", n))
		if h.user == nil {
			panic("aviary: Config.Hash returned a nil function")
		}
	case bits.UintSize == 32 && t.Kind() == reflect.Int:
		h.method = byNarrowInt
	case integer:
		h.method = byBits
	case s.seed == (Seed{}):
		h.method, h.seed = byRuntime, maphash.MakeSeed()
	case t.Kind() == reflect.String:
		h.method = byXXH3
	case s.plan != nil:
		h.method, h.plan = byFields, s.plan
	default:
		h.method, h.seed = byRuntimeMixed, processSeed
	}
	return h
}
