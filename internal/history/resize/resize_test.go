package resize

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBandsTileTheLengths(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		capacity := r.IntN(1 << r.IntN(12))
		p := New(capacity, r.Uint64())
		band := p.For(0)
		require.Equal(t, max(capacity, minSize), band.Size)
		require.Greater(t, band.Hi, band.Size)
		require.LessOrEqual(t, band.Hi, band.Size+1+band.Size/32)
		for band.Hi < 1<<29 {
			n := band.Hi + 1
			band = p.For(n)
			require.Equal(t, n, band.Lo)
			require.Equal(t, band, p.For(band.Hi))
			require.True(t, n <= band.Size && band.Size <= 2*n, "size %d for %d", band.Size, n)
		}
	}
}

func TestHoveringCostsConstantExpectedWork(t *testing.T) {
	const trials = 200_000
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ capacity, n, most int }{{0, 100, 3}, {0, 1023, 3}, {0, 1024, 3}, {1000, 1000, 0}, {1000, 1010, 40}} {
		moved := 0
		for range trials {
			if New(c.capacity, r.Uint64()).For(c.n).Hi == c.n {
				moved += c.n
			}
		}
		require.LessOrEqual(t, moved, c.most*trials, "%+v", c)
	}
}

func TestSpreadPointsTileTheLengths(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	for range 1000 {
		capacity, spare := r.IntN(1<<r.IntN(12)), 2*r.Float64()
		p := Spread(capacity, spare, r.Uint64())
		band := p.For(0)
		if capacity < Few {
			require.Equal(t, Band{0, 0, Few}, band)
			band = p.For(Few + 1)
			require.Equal(t, Few+1, band.Lo)
		}
		require.Equal(t, max(capacity, minSize), band.Size)
		require.Greater(t, band.Hi, band.Size)
		require.LessOrEqual(t, band.Hi, band.Size+max(int(spare*float64(band.Size)), 1))
		for band.Hi < 1<<29 {
			n := band.Hi + 1
			band = p.For(n)
			require.True(t, band.Lo == n && band == p.For(band.Hi), "%+v for %d", band, n)
			require.True(t, n <= band.Size && band.Size <= 2*n, "size %d for %d", band.Size, n)
		}
	}
}

func TestSpreadMakesNoLengthALikelyPoint(t *testing.T) {
	const capacity, spare, trials = 1000, 0.1875, 200_000
	r, hits := rand.New(rand.NewPCG(1, 4)), make([]int, 4*capacity)
	for range trials {
		p := Spread(capacity, spare, r.Uint64())
		for n := p.For(0).Hi; n < len(hits); n = p.For(n + 1).Hi {
			hits[n]++
		}
	}
	for n, count := range hits {
		// The expected work of hovering at n, in entries moved per call.
		work, most := float64(count*n)/trials, 1.35/spare
		switch {
		case n <= capacity:
			most = 0
		case float64(n) > capacity*(1+spare):
			most = 3
		}
		require.LessOrEqual(t, work, most, "at %d", n)
	}
}

func TestALatchPostponesReviewsUntilRelease(t *testing.T) {
	var table struct{ Latch }
	reviews := 0
	review := func() {
		if !Postponed(&table.Latch) {
			reviews++
		}
	}
	OnRelease(&table.Latch, review)
	Hold(&table)
	Release(&table)
	require.Zero(t, reviews, "none was due")

	Hold(&table)
	review()
	review()
	require.Zero(t, reviews)
	Release(&table)
	require.Equal(t, 1, reviews)
	require.False(t, table.held || table.due)
}
