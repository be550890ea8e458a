package backyard

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/hashing"
)

func TestPermutationIsABijection(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for width := 1; width <= 64; width++ {
		p := makePermutation(hashing.Seed(hashfn.SeedOf(uint64(width))), width)
		for range 200 {
			key := r.Uint64() >> (64 - width)
			if image := p.apply(key); image&^p.mask != 0 || p.invert(image) != key {
				t.Fatalf("at width %d, key %#x has image %#x, whose inverse is %#x", width, key, image, p.invert(image))
			}
		}
	}
}

func TestHeaderAgreesWithPlainCounts(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	const buckets, slots = 200, unaryBits - 200
	for _, spread := range []uint{1, 3, buckets} { // a small spread makes runs of several words
		var h header
		var counts [buckets]uint
		for range 2000 {
			bucket := r.UintN(spread) * (buckets / spread)
			if r.IntN(3) > 0 && h.len() < slots {
				h.insert(bucket, h.start(bucket)+r.UintN(counts[bucket]+1))
				counts[bucket]++
			} else if counts[bucket] > 0 {
				h.remove(bucket, h.start(bucket)+r.UintN(counts[bucket]))
				counts[bucket]--
			}
			pos := uint(0)
			for b, count := range counts {
				if h.start(uint(b)) != pos || h.occupied(pos) != (count > 0) || h.occupied(pos+count) {
					t.Fatalf("bucket %d starts at %d; want %d keys from %d", b, h.start(uint(b)), count, pos)
				}
				pos += count + 1
			}
			require.True(t, pos-buckets == h.len())
		}
	}
}
