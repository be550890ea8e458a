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
