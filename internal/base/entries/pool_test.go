package entries

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRetiredEntryKeepsItsHashAndPlace(t *testing.T) {
	var p Pool[string, int, byte]
	a, _ := p.Add("a", 1, 40)
	p.At(a).Extra = 7
	require.True(t, p.At(a).Holds("a", Canonical(40)))

	require.Equal(t, 1, p.Retire(a))
	require.Equal(t, Canonical(40), p.At(a).Hash())
	require.EqualValues(t, 7, p.At(a).Extra)
	require.False(t, p.At(a).Holds("", Canonical(40)))
	b, _ := p.Add("b", 2, 50)
	require.NotEqual(t, a, b)
	require.Equal(t, map[string]int{"b": 2}, maps.Collect(p.All))
	require.Equal(t, 2, p.InUse())

	p.Revive(a, "c", 3, 40)
	require.Equal(t, map[string]int{"b": 2, "c": 3}, maps.Collect(p.All))
}

func TestFreePlacesAreUsedFirst(t *testing.T) {
	const n = 20_000 // several pages
	var p Pool[int, int, byte]
	for i := range n {
		_, e := p.Add(i, i, 0)
		e.Extra = 1
	}
	bytes := p.Bytes()
	for r := Ref(1); r <= n; r += 2 {
		p.Retire(r)
		p.Free(r)
	}
	require.Equal(t, n/2, p.InUse())
	for i := range n / 2 {
		_, e := p.Add(n+i, 0, 0)
		require.Zero(t, e.Extra)
	}
	require.EqualValues(t, n, p.Top())
	require.Equal(t, bytes, p.Bytes())
	require.Len(t, maps.Collect(p.All), n)
}

func filled(n int) *Pool[int, int, byte] {
	p := new(Pool[int, int, byte])
	for i := range n {
		p.Add(i, i, 0)
	}
	return p
}

func order(p *Pool[int, int, byte]) (keys []int) {
	for key := range p.All {
		keys = append(keys, key)
	}
	return keys
}

// replace deletes and adds a key, which is one less than its Ref.
func replace(p *Pool[int, int, byte], key int) {
	p.Retire(Ref(key + 1))
	p.Free(Ref(key + 1))
	p.Add(key, key, 0)
}

func TestAllYieldsEachEntryOnceInAStableOrder(t *testing.T) {
	for n := 1; n < 300; n++ {
		p := filled(n)
		replace(p, 0)
		keys, clone := order(p), p.Clone()
		require.Equal(t, keys, order(p))
		require.Equal(t, keys, order(&clone))
		slices.Sort(keys)
		require.Len(t, slices.Compact(keys), n)
		require.Len(t, keys, n)
	}
}

func TestFirstEntriesAreAFairSample(t *testing.T) {
	const n, rounds = 1100, 4000 // just over a power of two, where a scatter has most gaps
	for _, take := range []int{1, n / 10} {
		p := filled(n)
		var tenths [10]int
		for range rounds {
			keys := order(p)[:take]
			for _, key := range keys {
				tenths[key*10/n]++
			}
			replace(p, keys[0])
		}
		for _, count := range tenths {
			require.InEpsilon(t, rounds*take/10, count, 0.2, "taking %d: %v", take, tenths)
		}
	}
}
