package engine

import (
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// Everything rests on this: Passed must be true of just the positions that a scan has left
// behind.
func TestALoopHasPassedWhatItHasScanned(t *testing.T) {
	for _, c := range []*client{newClient(3).fill(3), newClient(0).fill(40), newClient(700).fill(700), newClient(0).fill(30_000), newClient(40_000).fill(40_000)} {
		for range 20 {
			c.add(1) // most of which overflow
		}
		positions, visited := map[unsafe.Pointer]loops.Position{}, map[loops.Position]bool{}
		for p := range c.positions {
			positions[c.slotAt(p)], visited[p] = p, false
		}
		steps := 0
		l := c.loops.Begin(&c.Table)
		c.scan(l, func(slot unsafe.Pointer) bool {
			require.False(t, visited[positions[slot]])
			visited[positions[slot]] = true
			if steps++; steps%(1+c.len/100) == 0 || c.len-steps < 25 {
				for p, want := range visited {
					if c.Passed(&l.Cursor, p) != want {
						t.Fatalf("%d entries, step %d: Passed(%v) is %t", c.len, steps, p, !want)
					}
				}
			}
			return true
		})
		c.loops.End(l)
		require.Equal(t, c.len, steps)
	}
}

func TestEvictingTheFirstEntrySpreadsOverTheTable(t *testing.T) {
	const n = 8 * leastShare
	c := newClient(n).fill(n)
	before := c.Clone()
	for range n / 2 {
		for key := range c.keys {
			c.remove(key)
			break
		}
	}
	for _, b := range c.parts.blocks {
		require.InEpsilon(t, leastShare/2, before.count(before.block(uint(b.number)).Index)-c.count(b.Index), 0.05)
		longest, run := 0, 0
		for _, w := range b.allWords() {
			if run++; w != 0 {
				run = 0
			}
			longest = max(longest, run)
		}
		require.Less(t, longest, 50, "empty buckets in a row")
	}
}

// A loop's order follows the hashes, so it could be the worst in which to fill a table that has
// the same ones.
func TestCopyingInALoopsOrderOverflowsNothing(t *testing.T) {
	for n := 300; n < dicttest.Size(2_000_000); n += n {
		for _, src := range []*client{newClient(0).fill(n), newClient(n).fill(n)} {
			dst := newClient(0)
			for key := range src.keys {
				dst.add(key)
			}
			require.Zero(t, dst.Stats().Overflowed, "of %d", n)
			require.Less(t, dst.Stats().Slots, n*7/4)
		}
	}
}
