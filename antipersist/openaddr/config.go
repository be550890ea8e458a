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
	m, err := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, entryBytes[K, V](defaultLoad))})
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
	var errs []error
	order, err := canon.OrderOf[K]()
	if err != nil {
		errs = append(errs, fmt.Errorf("openaddr: %w", err))
	}
	load := c.Load
	errs = append(errs, param.Settle("openaddr: Config.Load", &load, minLoad, maxLoad, defaultLoad))
	if c.Rule < YouthRules || c.Rule > Random {
		errs = append(errs, fmt.Errorf("openaddr: Config.Rule is %d; it must be YouthRules, AgeRules, Global or Random", c.Rule))
	}
	if err := errors.Join(append(errs, capacity.Check("openaddr", c.Capacity, entryBytes[K, V](load)))...); err != nil {
		return err
	}

	m.state = new(state[K, V])
	m.seed = hashing.Seed(c.Seed).OrNew()
	source := hashing.NewSource(hashfn.Seed(m.seed), c.Hash)
	m.hasher, m.order, m.holes = source.Draw(0), order, canon.HolesOf[entry[K, V]]()
	m.rule, m.priority = c.Rule, drawFunction(m.seed.Stream("priority"))
	m.load, m.capacity = load, max(c.Capacity, minCapacity)
	m.resize(m.capacity)
	return nil
}

func entryBytes[K comparable, V any](load float64) uintptr {
	const hashAndAge = 9
	return uintptr(math.Ceil(1/load)) * (unsafe.Sizeof(entry[K, V]{}) + hashAndAge)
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
