package linear

import (
	"errors"
	"math"
	"unsafe"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/param"
	"github.com/aviary/aviary/internal/history/canon"
	"github.com/aviary/aviary/internal/history/resize"
)

const (
	defaultLoad = 0.8
	minLoad     = 0.25
	maxLoad     = 0.9 // an update of a full table moves 1/(2(1-load)²) entries

	// overdraft is the share of the slots that are vacant at Capacity over which the
	// first resize point is spread. More would make each length less likely to be
	// that point, but the table would be all but full before it grew.
	overdraft = 0.75
)

// Config configures a [Map]. The zero value is ready for use.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit before the table grows. It never
	// shrinks below that.
	Capacity int

	// Seed selects the hash function and the resize points. Zero draws one.
	// Replicas must share a Seed to have the same order.
	Seed hashfn.Seed

	// Hash is the family from which the Map draws its one function, whose result
	// is mixed before use. Nil picks a fast one for K.
	Hash hashfn.Family[K]

	// Load is the fraction of slots in use at Capacity, and when a table that has
	// grown is about to grow again. It may be from 0.25 to 0.9: less is faster, and
	// more is smaller. Zero means 0.8.
	Load float64
}

// New returns an empty Map with room for n entries and a seed of its own. Like
// make, it treats a negative or impossibly large n as 0. It panics if K is not a
// boolean, an integer, a string, or an array or struct of those.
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
	rules, err := canon.RulesOf[K, entry[K, V]]("linear")
	seed := hashing.Seed(c.Seed).OrNew()
	load, sizes, err := settle(err, c.Capacity, c.Load, unsafe.Sizeof(entry[K, V]{}), seed)
	if err != nil {
		return err
	}
	source := hashing.NewSource(hashfn.Seed(seed), c.Hash)
	m.t = &table[K, V]{hasher: source.Draw(0), rules: rules, load: load, sizes: sizes}
	m.t.resize(0, none, nil)
	return nil
}

// settle returns the load and the sizes that the fields of a Config ask for, with entries of a
// size, or else what is wrong with them and with the type of key.
func settle(keyErr error, n int, load float64, size uintptr, seed hashing.Seed) (float64, resize.Points, error) {
	loadErr := param.Settle("linear: Config.Load", &load, minLoad, maxLoad, defaultLoad)
	if err := errors.Join(keyErr, capacity.Check("linear", n, entryBytes(size, load)), loadErr); err != nil {
		return 0, resize.Points{}, err
	}
	return load, resize.Spread(n, overdraft*(1/load-1), seed.Word("resize", 0)), nil
}

func entryBytes(size uintptr, load float64) uintptr {
	return uintptr(math.Ceil(float64(size+1) / load))
}
