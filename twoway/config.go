package twoway

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"unsafe"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/entries"
	"github.com/aviary/aviary/internal/base/epoch"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/base/param"
)

const (
	defaultLoad          = 1
	defaultStageFraction = 0.3
	defaultSteps         = 4

	minLoad, maxLoad = 1.0 / 16, 64
	maxSteps         = 1 << 16
	minChains        = 8

	// Each stage uses up a stamp, so the shorter the stages, the more old stamps
	// a step must wipe. At this fraction it wipes 36 at most.
	minStageFraction = 1.0 / 256
)

// Config configures a [Map]. The zero value is what [New] uses.
type Config[K comparable] struct {
	// Capacity is the number of entries that fit before the table grows.
	Capacity int

	// Seed makes the chains reproducible. Zero draws one.
	Seed hashfn.Seed

	// Hash is the family from which the Map draws its one function.
	// Nil picks a fast one for K.
	Hash hashfn.Family[K]

	// Load is the mean length of a chain at which the table grows, from 1/16 to
	// 64 (α in the paper). A higher load takes less memory and makes lookups
	// slower. Zero means 1.
	Load float64

	// StageFraction is the number of keys in a stage divided by the number of
	// chains, above 0 and below 0.5 (β in the paper). Longer stages give shorter
	// chains, and need more steps. Zero means 0.3. A fraction below 1/256 is
	// taken as 1/256, since shorter stages would only make inserts slower.
	StageFraction float64

	// StepsPerInsert bounds the steps of reassignment in one Insert or Delete, up
	// to 65,536 (κ in the paper). A step follows, adds, reverses or removes one
	// arc. Zero means 4, which keeps the queue short up to a StageFraction of 1/3;
	// 0.4 needs 6, and 0.45 needs 8.
	StepsPerInsert int
}

// New returns an empty Map with room for n entries. Like make, it treats
// a negative or excessive n as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	m, _ := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, entryBytes[K, V](defaultLoad))})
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
		param.Settle("twoway: Config.Load", &c.Load, minLoad, maxLoad, defaultLoad),
		settleStageFraction(&c.StageFraction),
		param.Settle("twoway: Config.StepsPerInsert", &c.StepsPerInsert, 1, maxSteps, defaultSteps),
	)
	if err = errors.Join(err, capacity.Check("twoway", c.Capacity, entryBytes[K, V](c.Load))); err != nil {
		return err
	}
	n := int(min(max(math.Ceil(float64(c.Capacity)/c.Load), minChains), math.MaxInt32))
	source := hashing.NewSource(c.Seed, c.Hash)
	t := &table[K, V]{
		hasher: source.Draw(0),
		layout: paged.Buckets(n),
		chains: paged.Make[chain](n),
		arcs:   paged.Make[entries.Ref](n),
		// A deleted node keeps its place until the queue is done with it.
		nodes:         entries.Make[K, V, node](c.Capacity + min(4*c.Capacity, 2*queueSize)),
		room:          max(c.Capacity, int(c.Load*float64(n)), 1),
		stage:         stage{clock: epoch.Start()},
		stageFraction: max(c.StageFraction, minStageFraction),
		stepLimit:     c.StepsPerInsert,
		shortChain:    uint8(min(math.Ceil(c.Load)+1, longChain-1)),
		splitRate:     int(math.Ceil(splitNodes / c.Load)),
	}
	t.fitStage()
	m.t = t
	return nil
}

// settleStageFraction is param.Settle for a range that excludes its ends.
func settleStageFraction(f *float64) error {
	if *f = cmp.Or(*f, defaultStageFraction); *f > 0 && *f < 0.5 {
		return nil
	}
	return fmt.Errorf("twoway: Config.StageFraction is %v; it must be above 0 and below 0.5", *f)
}

func entryBytes[K comparable, V any](load float64) uintptr {
	return unsafe.Sizeof(entries.Entry[K, V, node]{}) + uintptr(float64(unsafe.Sizeof(chain{})+unsafe.Sizeof(entries.Ref(0)))/load)
}
