package hashfn

import (
	"encoding/json"
	"math/bits"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/hashing"
)

func TestSeedsAreDistinctAndNotZero(t *testing.T) {
	seen := map[Seed]bool{{}: true}
	for n := range uint64(1000) {
		seen[SeedOf(n)], seen[SeedOf(n)], seen[NewSeed()] = true, true, true
	}
	require.Len(t, seen, 2001)
}

func TestNeighbouringNumbersGiveUnrelatedSeeds(t *testing.T) {
	const trials = 2000
	differing := 0
	for n := range uint64(trials) {
		a, b := hashing.Seed(SeedOf(n)).Bytes(), hashing.Seed(SeedOf(n+1)).Bytes()
		for i := range a {
			differing += bits.OnesCount8(a[i] ^ b[i])
		}
	}
	require.InDelta(t, 64, float64(differing)/trials, 0.6) // five standard deviations
}

func TestASeedSurvivesAsText(t *testing.T) {
	for _, seed := range []Seed{{}, SeedOf(1), NewSeed()} {
		text, err := json.Marshal(seed)
		require.NoError(t, err)
		require.Regexp(t, `^"[0-9a-f]{32}"$`, string(text))
		for _, text := range []string{string(text), strings.ToUpper(string(text))} {
			back := SeedOf(2)
			require.NoError(t, json.Unmarshal([]byte(text), &back))
			require.Equal(t, seed, back)
		}
	}
}

func TestBadTextLeavesASeedAsItWas(t *testing.T) {
	for text, message := range map[string]string{
		"":                            "0 bytes long; it must be 32 hexadecimal digits",
		strings.Repeat("a", 34):       "34 bytes long",
		strings.Repeat("a", 31) + "g": "not hexadecimal",
	} {
		seed := SeedOf(1)
		require.ErrorContains(t, seed.UnmarshalText([]byte(text)), message)
		require.Equal(t, SeedOf(1), seed)
	}
}
