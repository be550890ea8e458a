package cuckoo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// An operation is defined by whether it keeps a key, given which sets have it.
type operation[K comparable] struct {
	made    func(s, t *Set[K]) *Set[K]
	inPlace func(s, t *Set[K])
	keeps   func(inS, inT bool) bool
}

func operations[K comparable]() map[string]operation[K] {
	return map[string]operation[K]{
		"Union":               {(*Set[K]).Union, (*Set[K]).UnionWith, func(s, t bool) bool { return s || t }},
		"Intersection":        {(*Set[K]).Intersection, (*Set[K]).IntersectionWith, func(s, t bool) bool { return s && t }},
		"Difference":          {(*Set[K]).Difference, (*Set[K]).DifferenceWith, func(s, t bool) bool { return s && !t }},
		"SymmetricDifference": {(*Set[K]).SymmetricDifference, (*Set[K]).SymmetricDifferenceWith, func(s, t bool) bool { return s != t }},
	}
}

func TestSetOperationsFollowTheirDefinitions(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const universe = 700
	r, sets := rand.New(rand.NewPCG(1, 2)), []*Set[int]{nil, {}, NewSet[int](0)}
	for _, n := range []int{1, 64, 65, 300, 5000} {
		s, _ := NewSetWith(Config[int]{Hash: dicttest.Fixed(func(k int) uint64 { return uint64(k % (n + 1)) })})
		for range n {
			s.Insert(r.IntN(universe))
		}
		sets = append(sets, s, CollectSet(s.All()))
	}
	where := func(f func(key int) bool) (keys []int) {
		for key := range universe {
			if f(key) {
				keys = append(keys, key)
			}
		}
		return keys
	}
	for _, a := range sets {
		for _, b := range sets {
			before := [2][]int{slices.Sorted(a.All()), slices.Sorted(b.All())}
			for name, op := range operations[int]() {
				want := where(func(key int) bool { return op.keeps(a.Contains(key), b.Contains(key)) })
				made, changed, other := op.made(a, b), a.Clone(), b
				if a == b {
					other = new(*changed)
				}
				op.inPlace(changed, other)
				for _, got := range []*Set[int]{made, changed} {
					require.Equal(t, want, slices.Sorted(got.All()), name)
					require.NoError(t, got.m.check())
					got.Insert(-1)
				}
			}
			require.Equal(t, where(func(key int) bool { return a.Contains(key) && b.Contains(key) }) != nil, a.Intersects(b))
			require.Equal(t, where(func(key int) bool { return a.Contains(key) && !b.Contains(key) }) == nil, a.IsSubset(b))
			require.Equal(t, before, [2][]int{slices.Sorted(a.All()), slices.Sorted(b.All())})
		}
	}
}

func TestANaNIsInNoSetButItsOwn(t *testing.T) {
	of := func(keys ...float64) *Set[float64] { return CollectSet(slices.Values(keys)) }
	for name, want := range map[string]int{"Union": 5, "Intersection": 1, "Difference": 3, "SymmetricDifference": 4} {
		op, a, b := operations[float64]()[name], of(math.NaN(), math.NaN(), 1, 2), of(math.NaN(), 1)
		require.Equal(t, want, op.made(a, b).Len(), name)
		op.inPlace(a, b)
		require.Len(t, slices.Collect(a.All()), want, name)
		require.NoError(t, a.m.check())
	}
	s := of(math.NaN())
	require.True(t, s.IsSubset(s) && s.Intersects(s) && !s.IsSubset(s.Clone()) && !s.Intersects(s.Clone()))
}

func TestSetOperationsHashOnlyTheSmallerSet(t *testing.T) {
	dicttest.SkipIfChecked(t)
	hashes := 0
	of := func(n int) *Set[int] {
		s, _ := NewSetWith(Config[int]{Capacity: n + 10, Hash: dicttest.Fixed(func(k int) uint64 { hashes++; return uint64(k) })})
		for key := range n {
			s.Insert(2*key - 9)
		}
		return s
	}
	small, large := of(10), of(10_000)
	small.Insert(0)
	hashes = 0
	for _, pair := range [][2]*Set[int]{{small, large}, {large, small}} {
		s, t := pair[0], pair[1]
		for _, op := range operations[int]() {
			op.made(s, t)
		}
		s.Intersects(t)
		s.IsSubset(t)
		s.Clone().DifferenceWith(t)
	}
	require.Less(t, hashes, 400)
}
