package engine

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// The room that a capacity reserves relies on this.
func TestSearchFillsALargeBlockTo98Percent(t *testing.T) {
	for seed := range 20 {
		c := newClient(0)
		c.allocate(shape{1, wholePairs(uint(maxBlockSlots + 1333*seed))})
		c.reserve(math.MaxInt32)
		for i, size := seed<<20, c.size; c.len < int(size)*985/1000; i++ {
			if c.add(dicttest.Key(i)); c.size != size {
				t.Fatalf("no path at %d of %d slots", c.len, size)
			}
		}
	}
}

// Keys do not fit only if some buckets are the two of more keys than they have slots. This
// adds up the chances of that for every set of even and odd buckets.
func TestASmallCapacityFailsLessThanOnceInABillion(t *testing.T) {
	var logFactorial [500]float64
	for n := range logFactorial {
		logFactorial[n], _ = math.Lgamma(float64(n + 1))
	}
	choose := func(n, k int) float64 { return logFactorial[n] - logFactorial[k] - logFactorial[n-k] }
	for n := 17; n < len(logFactorial); n++ {
		half, chance := int(slotType.shapeFor(n).slots/(2*bucketSlots)), 0.0
		if int(slotType.shapeFor(n+1).slots) == half*2*bucketSlots {
			continue // the next is fuller
		}
		for even := 1; even <= half; even++ {
			for odd := 1; odd <= half; odd++ {
				p := float64(even*odd) / float64(half*half)
				for k := bucketSlots*(even+odd) + 1; k <= n; k++ {
					chance += math.Exp(choose(half, even) + choose(half, odd) + choose(n, k) + float64(k)*math.Log(p) + float64(n-k)*math.Log1p(-p))
				}
			}
		}
		require.Less(t, chance, 1e-9, "capacity %d", n)
	}
}

func TestATableGrowsOneBlockAtATime(t *testing.T) {
	c, loads, sizes := newClient(0), 0.0, 0.0
	for i, next := 0, 1000; i < 1_000_000; i++ {
		before := c.Stats()
		c.add(dicttest.Key(i))
		after := c.Stats()
		if before.Segments > 1 && after.Slots > before.Slots+maxBlockSlots {
			t.Fatalf("one insertion went from %+v to %+v", before, after)
		}
		load := float64(after.Len) / float64(after.Slots)
		if i > 512 && load < 0.62 {
			t.Fatalf("%+v", after)
		}
		if i == next {
			loads, sizes, next = loads+load, sizes+1, next+next/32
		}
	}
	c.check(t)
	require.Greater(t, loads/sizes, 0.79)
	require.Zero(t, c.Stats().Overflowed)
}

func TestATableGrowsPastItsCapacity(t *testing.T) {
	for _, capacity := range []int{3, 700, 2*leastShare - 1, 2 * leastShare, 5*leastShare + 7} {
		c := newClient(capacity).fill(4 * capacity)
		c.check(t)
		require.Greater(t, 2*c.len, c.Stats().Slots)
		require.Zero(t, c.Stats().Overflowed)
	}
}

// Whoever knows the seed can choose keys whose shards are all the same.
func TestASharedShardKeepsMemoryLinearAndLookupsQuick(t *testing.T) {
	const n = 4 * maxBlockSlots
	key := func(i int) uint64 { return dicttest.Key(i) &^ 0xffff0000 }
	c := newClient(0)
	for i := range n {
		c.add(key(i))
	}
	c.check(t)
	require.LessOrEqual(t, int(c.shards), n/16)
	require.Less(t, c.Stats().Bytes, 200*n)
	c.comparisons = 0
	for i := range n {
		require.NotNil(t, c.find(key(i)))
	}
	require.Less(t, c.comparisons, n*11/10)
}

func TestKeysThatOverflowedAndLeftDoNotHastenGrowth(t *testing.T) {
	const n = 2 * maxBlockSlots
	c := newClient(0).fill(n)
	for i := range uint64(3 * n) {
		c.add(i << 32) // in the part of a hash that is unused
	}
	for i := range uint64(3 * n) {
		c.remove((3*n - 1 - i) << 32)
	}
	for c.len < 2*n {
		c.add(dicttest.Key(c.len))
	}
	c.check(t)
	require.Less(t, c.Stats().Slots, 3*c.len)
}

// The smallest blocks fill so unevenly that one is sometimes given more than it can hold.
func TestGrowthLeavesNothingInTheOverflowArea(t *testing.T) {
	const n, runs = 12_170, 60
	typ, spills := *slotType, 0
	typ.blockSlots = minBlockSlots
	for run := range runs {
		c, seen := new(client), map[uint64]int{}
		key := func(i int) uint64 { return dicttest.Key(run<<20 + i) }
		add := func(upTo int) {
			for c.len < upTo {
				c.add(key(c.len))
			}
		}
		c.Init(&typ, n)
		add(n)
		for k := range c.keys {
			seen[k]++
			add(n + n/10) // which makes many blocks of one
		}
		add(3 * n)
		require.Zero(t, c.Stats().Overflowed)
		if len(c.parts.overflow.links) == 0 {
			continue
		}
		spills++
		c.check(t)
		for i := range c.len {
			if times := seen[key(i)]; times > 1 || times == 0 && i < n {
				t.Fatalf("key %d was yielded %d times", i, times)
			}
		}
	}
	require.Positive(t, spills)
}

// Probe's guess pays while it is right more often than not.
func TestMostKeysAreAtHome(t *testing.T) {
	c := newClient(0)
	for n := 100_000; n < 300_000; n += 10_000 {
		for c.len < n {
			c.add(dicttest.Key(c.len))
		}
		atHome, inFirst := 0, 0
		for key := range c.keys {
			x, _ := c.blockOf(key)
			if i := uint(c.number(key, c.find(key))); i/bucketSlots == x.First(key) {
				if inFirst++; i == x.Home(key) {
					atHome++
				}
			}
		}
		require.Greater(t, atHome, n/2, "of %d", n)
		require.Greater(t, inFirst, n*87/100, "of %d", n)
	}
}

// Search gives up at about 99%. With a promise to keep, a block fills as far as any placement could.
func TestWithinItsCapacityABlockTakesAllThatCanFit(t *testing.T) {
	c := newClient(2*leastShare - 1) // the largest block
	size := int(c.size)
	c.reserve(size)
	c.fill(size * 996 / 1000).check(t)
	require.Equal(t, []int{1, size}, []int{int(c.blocks()), int(c.size)})
}
