package hashing

import (
	"hash/maphash"
	"math/rand/v2"
	"reflect"
	"sync"

	"github.com/aviary/aviary/internal/base/fields"
)

// Keys is what reflection tells about a type of key, and what a Config adds to that.
type Keys struct {
	quick, promised Method // for keys that have no use for maphash; otherwise byRuntime
	pieces          []piece
	interfaces      []uintptr // the offset of each

	// Only a Config sets these, in a copy.
	plan    []fields.Field
	planned bool      // there is a Seed, and a plan, which may be empty
	user    func()    // see userOf
	strings []uintptr // the offsets of those that must be copied for user
}

var keysByType sync.Map // from reflect.Type to *Keys

// KeysOf describes a type of key. The result is shared.
func KeysOf(t reflect.Type) *Keys {
	if k, ok := keysByType.Load(t); ok {
		return k.(*Keys)
	}
	k := &Keys{interfaces: fields.Offsets(t, reflect.Interface)}
	switch kind := t.Kind(); kind {
	case reflect.String:
		k.quick, k.promised = ByText, byXXH3
	case reflect.Pointer, reflect.UnsafePointer, reflect.Chan:
		k.quick, k.pieces = ByWord, []piece{{fields.Field{Size: t.Size()}, 0, t.Size()}}
	default:
		if pieces, ok := appendPieces(nil, t, 0); ok {
			k.quick, k.pieces = packedMethod(t, pieces), pieces
		}
		if reflect.Int <= kind && kind <= reflect.Uintptr {
			k.promised = k.quick
		}
	}
	keysByType.Store(t, k)
	return k
}

// seeded returns k as a Config with a Seed and no Hash has it.
func (k *Keys) seeded(t reflect.Type) *Keys {
	if k.promised != byRuntime {
		return k
	}
	plan, err := fields.Of(t)
	k = new(*k)
	k.plan, k.planned = plan, err == nil
	return k
}

// processSeed serves seeded dictionaries whose keys only maphash can read, so
// that a Seed still names one function for as long as the process runs.
var processSeed = maphash.MakeSeed()

// draw sets f, which must be zero, to the nth function that a Config's seed has for k.
func (f *Function) draw(k *Keys, seed Seed, n uint64, quick bool) {
	secrets, seeded := seed.orRandom("mix", n), seed != Seed{}
	f.key0, f.key1, f.keys = secrets.lo, secrets.hi|1, k
	switch {
	case k.user != nil:
		f.method = ByUser
	case quick && k.quick != byRuntime:
		if f.method = k.quick; f.method == ByText && !seeded {
			f.seed = maphash.MakeSeed()
		}
	case k.promised != byRuntime && (seeded || k.promised != byXXH3):
		f.method = k.promised
	case k.planned:
		f.method = byFields
	case seeded:
		f.method, f.seed = byRuntimeMixed, processSeed
	case len(k.interfaces) > 0:
		f.method, f.seed = byRuntimeMixed, maphash.MakeSeed()
	default:
		f.method, f.seed = byRuntime, maphash.MakeSeed()
	}
}

// DrawQuick sets f, which must be zero, to the quick function of a zero Config.
func (f *Function) DrawQuick(k *Keys) { f.draw(k, Seed{}, 0, true) }

// orRandom returns the nth seed for a purpose: derived from s, or random if s is zero.
func (s Seed) orRandom(purpose string, n uint64) Seed {
	if s == (Seed{}) {
		// This is the generator that seeds the built-in map. With crypto/rand,
		// drawing the seed would be much of the cost of a small map.
		return Seed{rand.Uint64(), rand.Uint64()}.nonzero()
	}
	return s.Derive(purpose, n)
}

// A Source draws a dictionary's hash functions, as its Config's Seed and Hash
// direct. The zero value is the source for a zero Config.
type Source[K comparable] struct {
	seed   Seed // zero: every draw is random
	family func(Seed) func(K) uint64
	keys   *Keys // set if there is a seed and no family
}

// NewSource returns the source for a Config's Seed and Hash, either of which
// may be zero.
func NewSource[K comparable, S AnySeed, F ~func(K) uint64](seed S, family func(S) F) Source[K] {
	s := Source[K]{seed: Seed(seed)}
	if family != nil {
		s.family = func(seed Seed) func(K) uint64 { return family(S(seed)) }
	} else if t := reflect.TypeFor[K](); s.seed != (Seed{}) {
		s.keys = KeysOf(t).seeded(t)
	}
	return s
}

// Seed returns the nth seed for a purpose: derived from the Config's Seed, or
// random if there is none.
func (s *Source[K]) Seed(purpose string, n uint64) Seed { return s.seed.orRandom(purpose, n) }

// Draw returns the nth hash function. Those for different n are independent.
// It allocates only for a user's family.
func (s *Source[K]) Draw(n uint64) (h Hasher[K]) {
	h.f.draw(s.keysFor(n), s.seed, n, false)
	return h
}

// Function returns the first function that Draw does, without its type.
func (s *Source[K]) Function() Function { return s.Draw(0).f }

// Quick returns the quick function.
func (s *Source[K]) Quick() (f Function) {
	f.draw(s.keysFor(0), s.seed, 0, true)
	return f
}

func (s *Source[K]) keysFor(n uint64) *Keys {
	switch {
	case s.family != nil:
		return userKeys(s.family(s.Seed("family", n)))
	case s.keys != nil:
		return s.keys
	}
	return KeysOf(reflect.TypeFor[K]())
}
