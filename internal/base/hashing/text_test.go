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

func quickHasher(seed uint64) *Hasher[string] {
	h := new(Hasher[string])
	(&Source[string]{seed: Seed{seed, 1}}).DrawQuick(h)
	return h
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
		for words := range 1 << 4 {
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
	keys := slices.Concat(relatives("abcdefghijklmnop"), relatives(strings.Repeat("\x00", 16)), relatives(strings.Repeat("\x01", 16)))
	for bit := range 8 * text.MaxShort {
		for n := bit/8 + 1; n <= text.MaxShort; n++ {
			b := make([]byte, n)
			b[bit/8] = 1 << (bit % 8)
			keys = append(keys, string(b))
		}
	}

	// These are the halves themselves, which reach what no string of these does: a
	// zero operand, and the two exchanged.
	halves := []uint64{0, 1, 15, 1 << 63, Golden, ^uint64(Golden), math.MaxUint64}
	for seed := range uint64(50) {
		h, owner := quickHasher(seed), map[uint64]string{}
		for _, key := range keys {
			if other, ok := owner[h.Hash(key)]; ok && other != key {
				t.Fatalf("%q and %q collide", key, other)
			}
			owner[h.Hash(key)] = key
		}
		hashes := map[uint64]bool{}
		for _, a := range halves {
			for _, b := range halves {
				hashes[h.HashShort(text.Key{A: a, B: b})] = true
			}
		}
		require.Len(t, hashes, len(halves)*len(halves))
	}
}

func TestShortStringsSpreadEvenly(t *testing.T) {
	sets := map[string][]string{}
	for i := range 200_000 {
		sets["ids"] = append(sets["ids"], realkeys.ID(i))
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
		keys = slices.DeleteFunc(slices.Clone(keys), func(s string) bool { return len(s) > text.MaxShort })
		for seed := range uint64(3) {
			// Rotating by 56 brings together the tag and the low bits, as a table does.
			h := quickHasher(seed)
			for _, shift := range []int{0, 4, 16, 56} {
				var counts [1 << 12]int
				for _, key := range keys {
					counts[bits.RotateLeft64(h.Hash(key), -shift)%uint64(len(counts))]++
				}
				mean, chiSquared := float64(len(keys))/float64(len(counts)), 0.0
				for _, n := range counts {
					chiSquared += (float64(n) - mean) * (float64(n) - mean) / mean
				}
				require.InDelta(t, len(counts)-1, chiSquared, 5*math.Sqrt(2*float64(len(counts))), "%s, from bit %d", name, shift)
			}
		}
	}
}
