package paged

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// perPage is the number of int64s in a whole page.
const perPage = PageBytes / 8

// covered returns the elements of a that are in use or have had their step.
func covered[T any](a *Array[T]) int { return a.s.held + a.s.draft.done }

func TestBudgetAllowsOneStepOf64KiB(t *testing.T) {
	const n = 3 * PageBytes
	var a Array[byte]
	calls := 1
	for ; !a.Reach(0, n, n, new(Budget)); calls++ {
		require.Equal(t, calls*64<<10, covered(&a))
		require.Equal(t, (calls+3)/4*PageBytes+3*directoryEntry, a.Bytes())
	}
	require.Equal(t, 12, calls)
}

func TestLargeElementsComeAPageAtATime(t *testing.T) {
	var a Array[[1024]byte]
	require.True(t, a.Reach(0, 1, 1000, new(Budget)))
	require.Equal(t, 256, a.s.held)
}

func TestPoolMapsOneStepPerElement(t *testing.T) {
	var pool Array[int64]
	for i := range 5 * perPage {
		done, held := pool.s.draft.done, pool.s.held
		pool.Reach(i, i+1, i+i/4+8, nil)
		now := pool.s.draft.done
		if pool.s.held != held {
			now = (pool.s.held-1)%perPage + 1 // the length of the page just finished
		}
		if 8*(now-done) > 64<<10 {
			t.Fatalf("element %d took a page from %d elements mapped to %d", i, done, now)
		}
		*pool.At(i) = int64(i)
	}
	for i := range 5 * perPage {
		if *pool.At(i) != int64(i) {
			t.Fatalf("element %d is %d", i, *pool.At(i))
		}
	}
}

func TestReachWithinMakeDoesNothing(t *testing.T) {
	for _, n := range []int{1, perPage - 1, 2 * stockShare * perPage} {
		pool := Make[int64](n)
		bytes := pool.Bytes()
		for i := range n {
			pool.Reach(i, i+1, 2*i+8, nil)
		}
		require.Equal(t, bytes, pool.Bytes())
		require.Nil(t, pool.s.stock)
	}
}

func TestCloneGoesOnFromTheSameStep(t *testing.T) {
	a := Make[int64](perPage / 2)
	*a.At(7) = 7
	require.False(t, a.Reach(perPage-1, perPage, perPage, new(Budget)))
	clone := a.Clone()
	require.Equal(t, a.Bytes(), clone.Bytes())
	*a.At(7) = 8
	for done := false; !done; {
		done = a.Reach(perPage-1, perPage, perPage, new(Budget))
		require.Equal(t, done, clone.Reach(perPage-1, perPage, perPage, new(Budget)))
	}
	require.Equal(t, [2]int64{8, 7}, [2]int64{*a.At(7), *clone.At(7)})
}
