package hashing

import (
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"reflect"

	"github.com/aviary/aviary/internal/base/fields"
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
// It allocates only for a user's family.
func (s *Source[K]) Draw(n uint64) (h Hasher[K]) {
	s.draw(&h, n, false)
	return h
}

// DrawQuick sets a zero h to a function like Draw's first, but faster for short
// strings. The results of Draw under a seed are promised to stay the same, and
// these are not.
func (s *Source[K]) DrawQuick(h *Hasher[K]) { s.draw(h, 0, true) }

func (s *Source[K]) draw(h *Hasher[K], n uint64, quick bool) {
	keys, kind := s.Seed("mix", n), reflect.TypeFor[K]().Kind()
	h.key0, h.key1 = keys.lo, keys.hi|1
	h.quick = quick && kind == reflect.String && s.family == nil
	switch {
	case s.family != nil:
		user := s.family(s.Seed("family", n))
		if user == nil {
			panic("aviary: Config.Hash returned a nil function")
		}
		h.setUser(user)
	case bits.UintSize == 32 && kind == reflect.Int:
		h.method = byNarrowInt
	case reflect.Int <= kind && kind <= reflect.Uintptr:
		h.method = byBits
	case s.seed == (Seed{}):
		h.method, h.seed = byRuntime, maphash.MakeSeed()
	case kind == reflect.String:
		h.method = byXXH3
	case s.plan != nil:
		h.method, h.plan = byFields, s.plan
	default:
		h.method, h.seed = byRuntimeMixed, processSeed
	}
}
