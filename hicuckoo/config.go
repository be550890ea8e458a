package hicuckoo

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
	defaultSlack = 0.125
	minSlack     = 0.1 // components grow without bound as it nears 0
	maxSlack     = 4.0
)

// Config configures a [Map]. The zero value is ready for use.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit before the tables grow. They
	// never shrink below it.
	Capacity int

	// Seed selects the hash function and the resize points. Zero draws one.
	// Replicas must share a Seed to have the same layout.
	Seed hashfn.Seed

	// Hash is the family from which the Map draws its one function, whose result
	// is mixed before use. Nil picks a fast one for K.
	Hash hashfn.Family[K]

	// Slack gives each of the two tables 1+Slack cells for each entry of its
	// capacity (ε in the paper). It may be from 0.1 to 4: more makes components
	// smaller and the stash rarer. Zero means 0.125.
	Slack float64
}

// New returns an empty Map with room for n entries and a seed of its own. Like
// make, it treats a negative or excessive n as 0. It panics if K is not a boolean,
// an integer, a string, or an array or struct of those.
func New[K comparable, V any](n int) *Map[K, V] {
	m, err := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, entryBytes(unsafe.Sizeof(cell[K, V]{}), defaultSlack))})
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
	rules, err := canon.RulesOf[K, entry[K, V]]("hicuckoo")
	slack, err := settle(err, c.Capacity, c.Slack, unsafe.Sizeof(cell[K, V]{}))
	if err != nil {
		return err
	}
	seed := hashing.Seed(c.Seed).OrNew()
	source := hashing.NewSource(hashfn.Seed(seed), c.Hash)
	m.t = &table[K, V]{hasher: source.Draw(0), slack: slack, points: resize.New(c.Capacity, seed.Word("resize", 0))}
	m.t.graph.rules = rules
	m.t.resize(0, nil)
	return nil
}

// settle returns the slack that the fields of a Config ask for, with cells of a size, or else
// what is wrong with them and with the type of key.
func settle(keyErr error, n int, slack float64, size uintptr) (float64, error) {
	slackErr := param.Settle("hicuckoo: Config.Slack", &slack, minSlack, maxSlack, defaultSlack)
	return slack, errors.Join(keyErr, capacity.Check("hicuckoo", n, entryBytes(size, slack)), slackErr)
}

func entryBytes(size uintptr, slack float64) uintptr { return uintptr(math.Ceil(2*(1+slack))) * size }

// tableSize returns the cells in each table (r in the paper) for n entries.
func tableSize(n int, slack float64) int {
	const most = math.MaxInt32 - 1 // both tables must be indexed by 32 bits
	return int(min(float64(n)+math.Ceil(float64(n)*slack), most))
}
