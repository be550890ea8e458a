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

// A client is a table whose keys are their own hashes.
type client struct{ Table[uint64, int] }

func newClient(n int) *client {
	c := new(client)
	c.Init(n)
	return c
}

func (*client) Roomy() bool        { return false }
func (*client) SlowToRehash() bool { return false }

func (*client) Rehash(run Run[uint64, int], hashes []uint32) {
	for i := range hashes {
		hashes[i] = uint32(run.Slots[i].Key)
	}
}

func (c *client) add(key uint64) { *c.Add(c, key, true) = Slot[uint64, int]{Key: key} }

func (c *client) find(key uint64) (uint64, *Slot[uint64, int]) {
	return key, c.Find(key, func(k *uint64) bool { return *k == key })
}

func (c *client) fill(n int) *client {
	for i := range n {
		c.add(dicttest.Key(i))
	}
	return c
}

func (c *client) all(yield func(uint64, int) bool) {
	l := c.Loops.Begin(c)
	defer c.Loops.End(l)
	c.Scan(l, yield)
}

func TestOtherBucketMapsBack(t *testing.T) {
	for _, buckets := range []uint{2, 6, 254, 510, 3072, 4096, 4406} {
		x := Index{new(tags.Word), buckets}
		for b := range buckets {
			for hash := range uint64(256) {
				*x.tag(0) = tags.Of(hash)
				tag := tags.Repeat(tags.Of(hash))
				if other := x.Other(b, tag); other >= buckets || other == b || x.Other(other, tag) != b || x.Alternative(b, *x.tag(0)) != other {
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
		require.EqualValues(t, 1, Index{buckets: 1}.Other(0, TagOf(hash<<TagShift)))
	}
}

func TestBareViewsHaveTheLayoutOfViews(t *testing.T) {
	var bare bareView
	var s segment[string, [3]byte]
	require.Equal(t, unsafe.Sizeof(s.view), unsafe.Sizeof(bare))
	require.Equal(t, unsafe.Offsetof(s.view.slots), unsafe.Offsetof(bare.slots))
	require.Equal(t, unsafe.Offsetof(s.view.segment), unsafe.Offsetof(bare.segment))
	require.Equal(t, unsafe.Offsetof(s.header), unsafe.Offsetof(bare.segment.header))
}

// The room that a capacity reserves relies on this.
func TestSearchFillsALargeSegmentTo98Percent(t *testing.T) {
	for seed := range 20 {
		c := &client{Table[uint64, int]{reserved: 2 * maxSlots}}
		s := newSegment[uint64, int](0, 0, uint(maxSlots/2+777*seed), 0)
		c.install(s)
		for i := seed << 20; uint(s.len) < s.Size()*985/1000; i++ {
			if c.add(dicttest.Key(i)); c.viewOf(0).segment != s {
				t.Fatalf("no path at %d of %d slots", s.len, s.Size())
			}
		}
	}
}

func TestGrowthCopiesOneSegmentAtATime(t *testing.T) {
	c := newClient(0)
	for i := range 300_000 {
		key := dicttest.Key(i)
		old := c.viewOf(key).segment
		if uint(old.len) < old.Size()-old.Size()/32 {
			c.add(key)
			require.Same(t, old, c.viewOf(key).segment, "a segment grew early")
			continue
		}
		before := c.Stats().Bytes
		c.add(key)
		require.Less(t, c.Stats().Bytes-before, maxSlots*17)
		if stats := c.Stats(); i > 512 {
			require.Greater(t, float64(stats.Len)/float64(stats.Slots), 0.64)
		}
	}
	require.NoError(t, c.Check(c.find))
	require.Greater(t, c.Stats().Segments, 8)
	require.Zero(t, c.Stats().Overflowed)
}

// Whoever knows the seed can choose keys whose prefixes are all the same.
func TestSharedPrefixKeepsMemoryLinear(t *testing.T) {
	const n = maxSlots + 1000
	c := newClient(0)
	for i := range n {
		c.add(dicttest.Key(i) &^ ((1<<maxDepth - 1) << PrefixShift))
	}
	require.NoError(t, c.Check(c.find))
	require.Zero(t, c.Stats().Overflowed)
	require.LessOrEqual(t, len(c.allViews()), n/16)
	require.Less(t, c.Stats().Bytes, 200*n)
}

// Probe's guess pays while it is right more often than not, which is at all but
// the highest loads.
func TestMostKeysAreAtHome(t *testing.T) {
	for n := 20_000; n < 60_000; n += 2500 {
		c, atHome := newClient(0).fill(n), 0
		for s := range c.Slots {
			if v := c.viewOf(s.Key); v.slot(v.Home(s.Key)) == s {
				atHome++
			}
		}
		if load := float64(n) / float64(c.Stats().Slots); load < 0.9 {
			require.Greater(t, atHome, n/2, "of %d", n)
		}
	}
}

func TestProbeAgreesWithFind(t *testing.T) {
	const n = 100_000
	for _, c := range []*client{newClient(0).fill(n), newClient(HomeSegments*maxSlots + 1).fill(n)} {
		unsettled := 0
		for i := range 2 * n {
			key, want := c.find(dicttest.Key(i))
			var got *Slot[uint64, int]
			c.Probe(key, unsafe.Sizeof(*got), true, func(p unsafe.Pointer) bool {
				got = (*Slot[uint64, int])(p)
				return got.Key == key
			}, func() {
				if got, unsettled = nil, unsettled+1; c.Rivals(key) {
					got = want
				}
			})
			if got != want || (want != nil) != (i < n) {
				t.Fatalf("key %d: got %p, want %p", i, got, want)
			}
		}
		require.Less(t, unsettled, 2*n*5/100)
	}
}

func TestVectorsAgreeWithPlainCode(t *testing.T) {
	defer func(best cpu.Vectors) { Vectors = best }(Vectors)
	for _, n := range []int{9, 400, 100_000} {
		c := newClient(0).fill(n)
		for Vectors = range cpu.BestVectors() + 1 {
			for at := 0; at < 2*n; at += 2 * BatchKeys {
				var got, want Batch
				var wide [BatchKeys]uint64
				var narrow [BatchKeys]uint32
				for i := range BatchKeys {
					wide[i] = dicttest.Key(at + 2*i)
					narrow[i] = uint32(wide[i])
				}
				mixed, mixedNarrow := Mix(&got, &wide, 3, hashing.Golden), Mix(&want, &narrow, 3, hashing.Golden)
				for i := range BatchKeys {
					if mixed && got.Hashes[i] != hashing.Mix(wide[i], 3, hashing.Golden) ||
						mixedNarrow && want.Hashes[i] != hashing.Mix(uint64(narrow[i]), 3, hashing.Golden) {
						t.Fatalf("wrong hash of %#x", wide[i])
					}
				}
				got.Hashes, want.Hashes = wide, wide
				c.Locate(&got)
				c.locatePlainly(&want)
				got.wanted = want.wanted // only hints
				require.True(t, got == want, "vectors %d, batch at %d", Vectors, at)
			}
		}
	}
}

func TestEvictingTheFirstEntrySpreadsOverTheTable(t *testing.T) {
	const n = 4 * maxSlots
	c := newClient(n).fill(n)
	for range n / 2 {
		for key := range c.all {
			c.Remove(c.find(key))
			break
		}
	}
	for s := range c.segments {
		require.InEpsilon(t, maxSlots/2, s.len, 0.05)
		longest, run := 0, 0
		for _, w := range s.allWords() {
			if run++; w != 0 {
				run = 0
			}
			longest = max(longest, run)
		}
		require.Less(t, longest, 50, "empty buckets in a row")
	}
}

// The conformance suite's loops are over a single segment.
func TestALoopSurvivesSplitsAndResizes(t *testing.T) {
	for seed := range uint64(4) {
		const n = 70_000
		c, r := newClient(0).fill(n), rand.New(rand.NewPCG(seed, 0))
		seen, removed, next := map[uint64]int{}, map[uint64]bool{}, n
		for key := range c.all {
			require.False(t, removed[key])
			seen[key]++
			for range seed {
				c.add(dicttest.Key(next))
				next++
			}
			if victim, s := c.find(dicttest.Key(r.IntN(4 * n))); s != nil {
				c.Remove(victim, s)
				removed[victim] = true
			}
			if seed%2 == 0 && len(seen)%30_000 == 0 {
				c.Resize(c, c.Len())
			}
		}
		for i := range next {
			if key := dicttest.Key(i); seen[key] > 1 || seen[key] == 0 && i < n && !removed[key] {
				t.Fatalf("key %d was yielded %d times", i, seen[key])
			}
		}
		require.NoError(t, c.Check(c.find))
	}
}
