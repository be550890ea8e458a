package hashing

import (
	"math"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/text"
	"github.com/aviary/aviary/internal/testkit/realkeys"
)

func quickFunction[K comparable](seed uint64) *Function {
	source := NewSource(Seed{seed, 1}, (func(Seed) func(K) uint64)(nil))
	return new(source.Quick())
}

// relatives returns the strings that weaker hashes confuse with s under every
// seed: its prefixes and rotations, and those with words cleared, set, complemented
// or exchanged.
func relatives(s string) (all []string) {
	for n := range len(s) + 1 {
		s := s[:n]
		for at := range n {
			all = append(all, s[at:]+s[:at])
		}
		for words := range 1 << ((n + 3) / 4) {
			for _, change := range []func(byte) byte{
				func(byte) byte { return 0 }, func(byte) byte { return 0xff },
				func(c byte) byte { return ^c }, func(c byte) byte { return c ^ 0x80 },
			} {
				b := []byte(s)
				for i := range b {
					if words>>(i/4)&1 != 0 {
						b[i] = change(b[i])
					}
				}
				all = append(all, string(b))
			}
		}
	}
	return all
}

func TestNoShortStringsCollideUnderEverySeed(t *testing.T) {
	keys := slices.Concat(relatives("abcdefghijklmnopqrstuvwxyz012345"), relatives(strings.Repeat("\x00", maxMedium)), relatives(strings.Repeat("\x01", maxMedium)))
	for words := range 4 * 4 * 4 * 4 { // every arrangement of four
		var key string
		for i := range 4 {
			key += strings.Repeat("abcd"[words>>(2*i)%4:][:1], 8)
		}
		keys = append(keys, key)
	}
	for bit := range 8 * maxMedium {
		for n := bit/8 + 1; n <= maxMedium; n++ {
			b := make([]byte, n)
			b[bit/8] = 1 << (bit % 8)
			keys = append(keys, string(b))
		}
	}

	// These are the halves themselves, which reach what no string of these does: a
	// zero operand, and the two exchanged.
	halves := []uint64{0, 1, 15, 1 << 63, Golden, ^uint64(Golden), math.MaxUint64}
	for seed := range uint64(50) {
		h, owner := quickFunction[string](seed), map[uint64]string{}
		for _, key := range keys {
			if other, ok := owner[h.Text(key)]; ok && other != key {
				t.Fatalf("%q and %q collide", key, other)
			}
			owner[h.Text(key)] = key
		}
		hashes := map[uint64]bool{}
		for _, a := range halves {
			for _, b := range halves {
				hashes[h.Short(text.Key{A: a, B: b})] = true
			}
		}
		require.Len(t, hashes, len(halves)*len(halves))
	}
}

func TestShortStringsSpreadEvenly(t *testing.T) {
	sets := map[string][]string{}
	for i := range 200_000 {
		sets["ids"] = append(sets["ids"], realkeys.ID(i))
		sets["long ids"] = append(sets["long ids"], realkeys.ID(i%500)+"/"+realkeys.ID(i/500))
		sets["three bytes"] = append(sets["three bytes"], string([]byte{byte(i), byte(i >> 8), byte(i >> 16)}))
	}
	if !testing.Short() {
		var err error
		sets["words"], err = realkeys.Words()
		require.NoError(t, err)
		sets["identifiers"], err = realkeys.Identifiers()
		require.NoError(t, err)
	}
	for name, keys := range sets {
		keys = slices.DeleteFunc(slices.Clone(keys), func(s string) bool { return len(s) > maxMedium })
		for seed := range uint64(3) {
			h := quickFunction[string](seed)
			expectEven(t, name, keys, h.Text)
		}
	}
}

func expectEven[K any](t *testing.T, name string, keys []K, hash func(K) uint64) {
	// Rotating by 56 brings together the tag and the low bits, as a table does.
	for _, shift := range []int{0, 4, 16, 20, 56} {
		var counts [1 << 12]int
		for _, key := range keys {
			counts[bits.RotateLeft64(hash(key), -shift)%uint64(len(counts))]++
		}
		mean, chiSquared := float64(len(keys))/float64(len(counts)), 0.0
		for _, n := range counts {
			chiSquared += (float64(n) - mean) * (float64(n) - mean) / mean
		}
		require.InDelta(t, len(counts)-1, chiSquared, 5*math.Sqrt(2*float64(len(counts))), "%s, from bit %d", name, shift)
	}
}
