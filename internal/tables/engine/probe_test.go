package engine

import (
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func TestOtherBucketMapsBack(t *testing.T) {
	for _, buckets := range []uint{2, 6, 254, 510, 1024, 3072, 4406} {
		x := Index{size: buckets * bucketSlots}
		for b := range buckets {
			for hash := range uint64(256) {
				tag := tags.Repeat(tags.Of(hash))
				if other := x.Other(b, tag); other >= buckets || other == b || x.Other(other, tag) != b || x.Alternative(b, tags.Of(hash)) != other {
					t.Fatalf("%d buckets: other(%d, %d) = %d", buckets, b, tag, other)
				}
			}
		}
	}
}

func TestThePhantomBucketIsFullAndMatchesNothing(t *testing.T) {
	require.Zero(t, phantom.Vacant())
	for hash := range uint64(256) {
		require.Zero(t, phantom.Match(tags.Of(hash)))
		require.EqualValues(t, 1, Index{size: bucketSlots}.Other(0, TagOf(hash<<TagShift)))
		require.EqualValues(t, 1, Index{size: bucketSlots / 2}.Other(0, TagOf(hash<<TagShift)))
	}
}

func TestProbeAgreesWithFind(t *testing.T) {
	const n = 100_000
	for _, c := range []*client{newClient(0).fill(n), newClient(5 * n).fill(n)} {
		unsettled := 0
		for i := range 2 * n {
			key := dicttest.Key(i)
			want, got := c.find(key), c.Probe(key)
			if got != probePlainly(&c.Table, key) {
				t.Fatalf("key %d: the probes disagree", i)
			}
			if got != nil && (*slot)(got).key != key {
				unsettled++
				got = c.Find(key, true, func(p unsafe.Pointer) bool { return (*slot)(p).key == key })
			}
			if got != want || (want != nil) != (i < n) {
				t.Fatalf("key %d: got %p, want %p", i, got, want)
			}
		}
		require.Less(t, unsettled, 2*n*5/100)
	}
}

// Two tables get the same calls, at and beyond their capacities, and must make the same choices.
func TestSeizeAgreesWithPlainCode(t *testing.T) {
	for _, capacity := range []int{1, 8, 16, 17, 300, 40_000} {
		a, b, r := newClient(capacity), newClient(capacity), rand.New(rand.NewPCG(1, uint64(capacity)))
		var present []uint64
		evictions := 0
		for i := range 30_000 + 3*capacity {
			if len(present) > 0 && len(present) >= capacity+i/10_000*capacity/4 {
				at := r.IntN(len(present))
				a.remove(present[at])
				b.remove(present[at])
				present[at], present = present[len(present)-1], present[:len(present)-1]
			}
			key := r.Uint64() >> (i % 2 * 6) // which makes the lowest tags common
			present = append(present, key)
			var got [2][2]int
			for n, seize := range []func(*Table, uint64) (_, _ unsafe.Pointer){seize, seizePlainly} {
				c := []*client{a, b}[n]
				p, spare := seize(&c.Table, key)
				if got[n] = [2]int{c.number(key, p), c.number(key, spare)}; spare == nil {
					c.add(key)
					continue
				}
				if *(*slot)(spare), *(*slot)(p) = *(*slot)(p), (slot{key: key}); spare != p {
					evictions++
				}
			}
			if got[0] != got[1] || a.Version() != b.Version() {
				t.Fatalf("capacity %d, step %d: %v", capacity, i, got)
			}
		}
		a.check(t)
		require.True(t, evictions > 0 || capacity < 300)
	}
}

func TestSeizeLeavesAnotherWriterAlone(t *testing.T) {
	c := newClient(0)
	c.BeginWrite()
	for _, seize := range []func(*Table, uint64) (_, _ unsafe.Pointer){seize, seizePlainly} {
		p, spare := seize(&c.Table, 1)
		require.True(t, p == nil && spare == nil && c.writing)
	}
	require.PanicsWithValue(t, concurrentWrites, func() { c.add(1) })
}

func TestVectorsAgreeWithPlainCode(t *testing.T) {
	defer func(best cpu.Vectors) { Vectors = best }(Vectors)
	for _, n := range []int{3, 8, 9, 400, 100_000} {
		c := newClient(n % 4).fill(n)
		c.Hash.DrawQuick(hashing.KeysOf(slotType.slot.Field(1).Type))
		for Vectors = range cpu.BestVectors() + 1 {
			for at := 0; at < 2*n; at += 2 * BatchKeys {
				var got, want Batch
				var wide [BatchKeys]uint64
				var narrow [BatchKeys]uint32
				for i := range BatchKeys {
					wide[i] = dicttest.Key(at + 2*i)
					narrow[i] = uint32(wide[i])
				}
				mixed, mixedNarrow := c.HashWords(&got, unsafe.Pointer(&wide), 8), c.HashWords(&want, unsafe.Pointer(&narrow), 4)
				for i := range BatchKeys {
					if mixed && got.Hashes[i] != c.Hash.Word(wide[i]) || mixedNarrow && want.Hashes[i] != c.Hash.Word(uint64(narrow[i])) {
						t.Fatalf("wrong hash of %#x", wide[i])
					}
				}
				got.Hashes, want.Hashes = wide, wide
				c.Locate(&got)
				c.locatePlainly(&want)
				got.wanted = want.wanted // only hints
				require.True(t, got == want, "vectors %d, batch at %d of %d", Vectors, at, n)
			}
		}
	}
}
