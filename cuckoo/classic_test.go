package cuckoo

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func classicOpener[K comparable, V any](maxLoop, stash int) dicttest.Opener[K, V] {
	return func(c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
		m, err := NewClassicWith[K, V](ClassicConfig[K]{Capacity: c.Capacity, Seed: c.Seed, Hash: c.Hash, MaxLoop: maxLoop, Stash: stash})
		return dicttest.Adapt[K, V](m, err, func(m *Classic[K, V]) error { return m.t.check() }, func(s ClassicStats) dicttest.Gauges {
			return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.Stashed, Rebuilds: s.Rehashes}
		})
	}
}

func openClassic[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	return classicOpener[K, V](0, 0)(c)
}

var classicSubject = dicttest.Subject{
	Open: dicttest.Instantiate(openClassic, openClassic, openClassic, openClassic, openClassic, openClassic),
	New:  func(n int) dicttest.Table[uint64, uint64] { return NewClassic[uint64, uint64](n) },
}

func TestClassicConformance(t *testing.T) { classicSubject.Run(t) }
func FuzzClassic(f *testing.F)            { classicSubject.Fuzz(f) }

func TestClassicWithShortWalksAndStash(t *testing.T) {
	dicttest.RunModel(t, classicOpener[uint64, uint64](1, 0))
	dicttest.RunModel(t, classicOpener[uint64, uint64](2, 3))
}

func TestClassicStashPreventsRehashes(t *testing.T) {
	dicttest.SkipIfChecked(t)
	rehashes := func(stash int) int {
		const n = 200
		m, err := NewClassicWith[uint64, int](ClassicConfig[uint64]{Capacity: n, Seed: hashfn.SeedOf(1), Stash: stash})
		require.NoError(t, err)
		for i := range 200_000 {
			m.Delete(dicttest.Key(i))
			m.Insert(dicttest.Key(i+n), i)
			require.LessOrEqual(t, m.Stats().Stashed, stash)
		}
		return m.Stats().Rehashes
	}
	require.Greater(t, rehashes(0), 20)
	require.Zero(t, rehashes(4))
}

func TestClassicWalksStopAtMaxLoop(t *testing.T) {
	m, err := NewClassicWith[int, int](ClassicConfig[int]{Seed: hashfn.SeedOf(1), MaxLoop: 2, Stash: 100})
	require.NoError(t, err)
	for i := range dicttest.Size(2000) {
		m.Insert(i, i)
	}
	require.Equal(t, 4, m.Stats().LongestWalk)
}

func TestClassicConfigErrorsNameTheField(t *testing.T) {
	_, err := NewClassicWith[int, int](ClassicConfig[int]{MaxLoop: -1, Stash: 1025})
	require.ErrorContains(t, err, "cuckoo: ClassicConfig.MaxLoop is -1; it must be from 0 to 1048576")
	require.ErrorContains(t, err, "cuckoo: ClassicConfig.Stash is 1025; it must be from 0 to 1024")
}
