package openaddr

import (
	"errors"
	"fmt"
	"math"
	"unsafe"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/param"
	"github.com/aviary/aviary/internal/history/canon"
)

const (
	defaultLoad = 0.9
	minLoad     = 0.25
	maxLoad     = 0.99
	minCapacity = 8
)

// Config configures a [Map]. The zero value is ready for use.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit before the table doubles.
	Capacity int

	// Seed selects the hash, probe and priority functions. Zero draws one.
	// Replicas must share a Seed to have the same layout.
	Seed hashfn.Seed

	// Hash is the family from which the Map draws its one hash function, whose
	// result is mixed before use. Nil picks a fast one for K.
	Hash hashfn.Family[K]

	// Load is the fraction of cells in use when the table is full (α in the
	// paper), from 0.25 to 0.99. Zero means 0.9.
	Load float64

	// Rule decides which of two keys keeps a cell. Zero is YouthRules.
	Rule Rule
}

// New returns an empty Map with room for n entries and a seed of its own. Like
// make, it treats a negative or excessive n as 0. It panics if K is not a boolean,
// an integer, a string, or an array or struct of those.
func New[K comparable, V any](n int) *Map[K, V] {
	m, err := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, entryBytes(unsafe.Sizeof(entry[K, V]{}), defaultLoad))})
	if err != nil {
		panic(err)
	}
	return m
}

// NewWith returns an empty Map, or an error that names the field of c that is
// out of range or says why K cannot be a key.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	m := new(Map[K, V])
	if err := m.init(c); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Map[K, V]) init(c Config[K]) error {
	rules, err := canon.RulesOf[K, entry[K, V]]("openaddr")
	s := settings{capacity: c.Capacity, seed: hashing.Seed(c.Seed), load: c.Load, rule: c.Rule}
	if err := errors.Join(err, s.settle(unsafe.Sizeof(entry[K, V]{}))); err != nil {
		return err
	}
	source := hashing.NewSource(hashfn.Seed(s.seed), c.Hash)
	m.t = &table[K, V]{settings: s, hasher: source.Draw(0), rules: rules}
	m.t.resize(s.capacity)
	return nil
}

// settings is the part of a Config that has no type parameter.
type settings struct {
	capacity int
	seed     hashing.Seed
	load     float64
	rule     Rule
	priority function
}

// settle fills in the defaults for entries of a size, or says what is wrong.
func (s *settings) settle(size uintptr) error {
	errs := []error{param.Settle("openaddr: Config.Load", &s.load, minLoad, maxLoad, defaultLoad)}
	if s.rule < YouthRules || s.rule > Random {
		errs = append(errs, fmt.Errorf("openaddr: Config.Rule is %d; it must be YouthRules, AgeRules, Global or Random", s.rule))
	}
	errs = append(errs, capacity.Check("openaddr", s.capacity, entryBytes(size, s.load)))
	s.capacity, s.seed = max(s.capacity, minCapacity), s.seed.OrNew()
	s.priority = drawFunction(s.seed.Stream("priority"))
	return errors.Join(errs...)
}

func entryBytes(size uintptr, load float64) uintptr {
	const hashAndAge = 9
	return uintptr(math.Ceil(1/load)) * (size + hashAndAge)
}

// tableSize returns the cells (N in the paper) for n entries. At least one stays
// vacant, which ends every search.
func tableSize(n int, load float64) int {
	const most = min(math.MaxUint32, math.MaxInt) // a probe function has 32 bits
	cells := int(min(math.Ceil(float64(n)/load), most))
	if cells <= n {
		panic("openaddr: the table cannot grow beyond 2^32 cells")
	}
	return cells
}
