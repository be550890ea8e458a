package backyard

import (
	"iter"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// valueless makes a Set a table whose values are all zero.
type valueless struct{ *Set[uint64] }

func (s valueless) Insert(key, _ uint64) (uint64, bool) { return 0, !s.Set.Insert(key) }
func (s valueless) Lookup(key uint64) (uint64, bool)    { return 0, s.Contains(key) }
func (s valueless) Delete(key uint64) (uint64, bool)    { return 0, s.Set.Delete(key) }
func (s valueless) check() error                        { return s.table().check() }
func (s valueless) Clone() valueless                    { return valueless{s.Set.Clone()} }

func (s valueless) All() iter.Seq2[uint64, uint64] {
	return func(yield func(uint64, uint64) bool) { s.Set.All()(func(key uint64) bool { return yield(key, 0) }) }
}

func TestSetServesAsACache(t *testing.T) {
	dicttest.RunCaches(t, func(c dicttest.Config[uint64]) (*dicttest.Dict[uint64, uint64], error) {
		s, err := NewSetWith[uint64](SetConfig{Capacity: c.Capacity, Seed: c.Seed})
		return dicttest.Adapt[uint64, uint64](valueless{s}, err, valueless.check, func(s SetStats) dicttest.Gauges {
			return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.Backyard, Rebuilds: s.QueueOverflows}
		})
	})
}

// This is the fullest set whose loops take the longer ranges.
func TestEvictingFromASetWithRoomToSpareKeepsItsCapacity(t *testing.T) {
	dicttest.SkipIfChecked(t)
	capacity := dicttest.Size(100_000)
	s, err := NewSetWith[uint64](SetConfig{Capacity: capacity, Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	bytes, next := s.Stats().Bytes, 0
	for round := range 30 {
		for ; s.Len() < capacity-capacity/8; next++ {
			s.Insert(dicttest.Key(next))
		}
		left := s.Len() / []int{10, 4, 2}[round%3]
		for key := range s.All() {
			if s.Delete(key); left == 0 {
				break
			}
			left--
		}
	}
	require.Equal(t, bytes, s.Stats().Bytes)
}
