package secret

import (
	"math/rand/v2"
	"testing"
	"testing/cryptotest"

	"github.com/stretchr/testify/require"
)

func TestDrawsComeFromCryptoRandUnbuffered(t *testing.T) {
	draw := func(seed uint64) uint64 {
		cryptotest.SetGlobalRandom(t, seed)
		return Uint64()
	}
	first := draw(1)
	require.NotEqual(t, first, draw(2))

	restore := Substitute(rand.NewPCG(1, 2))
	require.Equal(t, rand.NewPCG(1, 2).Uint64(), Uint64())
	restore()
	require.Equal(t, first, draw(1))
}
