package entries

import (
	"maps"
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
