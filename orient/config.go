package orient

import (
	"errors"
	"math/bits"
	"unsafe"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/entries"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/base/param"
)

const minEntries = 8

// Config configures a [Map]. The zero value is what [New] uses.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit before the table grows.
	Capacity int

	// Seed makes the hash function and the walks reproducible. Zero draws one.
	Seed hashfn.Seed

	// Hash is the family from which the Map draws its function, and another if
	// the stash overflows. Nil picks a fast one for K.
	Hash hashfn.Family[K]

	// Unmixed uses the results of Hash as they are, so that what is proved of the
	// family holds of the table. The high 32 bits, read as a fraction of the
	// table, select one bin and the low 32 bits the other. Every family in hashfn
	// fills both halves; a function that does not will fill the stash.
	Unmixed bool

	// WalkLength bounds the kickouts of one operation, up to 32. Zero means
	// ⌈2 log log n⌉ for n bins: 9 for a million entries.
	WalkLength int
}

// New returns an empty Map with room for n entries. Like make, it treats
// a negative or excessive n as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	m, _ := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, entryBytes[K, V]())})
	return m
}

// NewWith returns an empty Map, or an error that names each field of c that is
// out of range.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	m := new(Map[K, V])
	if err := m.init(c); err != nil {
		return nil, err
	}
	return m, nil
}

// init makes a zero m ready for use.
func (m *Map[K, V]) init(c Config[K]) error {
	err := errors.Join(
		capacity.Check("orient", c.Capacity, entryBytes[K, V]()),
		param.Check("orient: Config.WalkLength", c.WalkLength, maxWalk),
	)
	if err != nil {
		return err
	}
	room := max(c.Capacity, minEntries)
	// Random keys are viable up to half a key per bin. At capacity there are 0.4,
	// and the keys inserted while a phase is rebuilt add at most 1/binsPerInsert.
	n := (5*room + 1) / 2
	// A tombstone outlasts the phase that made it by one at most.
	refs := room + 2*(n/binsPerInsert+2)

	t := &table[K, V]{
		source:     hashing.NewSource(c.Seed, c.Hash),
		unmixed:    c.Unmixed,
		layout:     paged.Buckets(n),
		bins:       bins{paged.Make[quad](n), makeRareSlots(n)},
		entries:    entries.Make[K, V, struct{}](refs),
		stash:      make([]entries.Ref, 0, stashSize+1),
		stashLimit: stashSize,
		room:       room,
		walkLength: c.WalkLength,
		ranks:      makeRanks(n),
		vertices:   uint32(n),
	}
	t.hasher = t.source.Draw(0)
	t.refMask = 1<<bits.Len(uint(refs+room/4)) - 1 // entries arrive while the table grows
	t.tagMask = ^t.refMask
	t.dancer = newDancer(primaries, t.source.Seed("walk", 0))
	t.dancer.fit(n, c.WalkLength)
	m.t = t
	return nil
}

func entryBytes[K comparable, V any]() uintptr {
	return 3*(unsafe.Sizeof(quad{})+unsafe.Sizeof(rankNode{})) + unsafe.Sizeof(entry[K, V]{})*4/3
}
