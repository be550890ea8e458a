package paged

import (
	"runtime"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"
)

// withProcessors sets GOMAXPROCS for the rest of a test.
func withProcessors(t *testing.T, n int) {
	if runtime.GOARCH == "wasm" && n > 1 {
		t.Skip("there is only one thread")
	}
	old := runtime.GOMAXPROCS(n)
	t.Cleanup(func() { runtime.GOMAXPROCS(old) })
}

// A history is what a table could see of an array's growth: its Bytes after each
// call of Reach, negated if the call was refused.
type history []int

// reach calls Reach until it has element i, and calls between after each call.
func (h *history) reach(a *Array[int64], i, n int, between func()) {
	for {
		ok := a.Reach(i, i+1, n, new(Budget))
		between()
		if ok {
			*h = append(*h, a.Bytes())
			*a.At(i) = int64(i)
			return
		}
		*h = append(*h, -a.Bytes())
	}
}

// double takes a to n elements from the last page to the first, as a Doubling does.
func double(a *Array[int64], n int, between func()) (h history) {
	for i := n - 1; i >= 0; i -= perPage / 2 {
		h.reach(a, i, n, between)
	}
	return h
}

func ready(a *Array[int64]) int {
	if a.s.stock == nil {
		return 0
	}
	return int(a.s.stock.top.Load().count())
}

func TestDoublingTakesItsPagesFromStock(t *testing.T) {
	withProcessors(t, 2)
	synctest.Test(t, func(t *testing.T) {
		const n = 24*perPage + 100
		a, own := Make[int64](n), 0
		stocks := map[*stock]bool{}
		double(&a, 2*n, func() {
			synctest.Wait()
			if a.s.draft.done == stepLength(8) && !a.s.draft.stocked {
				own++
			}
			if a.s.stock != nil {
				stocks[a.s.stock] = true
			}
			require.Less(t, ready(&a)*PageBytes, a.Bytes()/10)
		})
		require.Zero(t, own, "whole pages that Reach mapped")
		require.Equal(t, 2*n, a.s.held)
		require.Nil(t, a.s.stock)
		require.Len(t, stocks, 1)
		for s := range stocks {
			require.Nil(t, s.top.Load(), "a page was made in vain")
		}
	})
}

func TestPoolKeepsFewPagesInStock(t *testing.T) {
	withProcessors(t, 2)
	synctest.Test(t, func(t *testing.T) {
		const pages = 230
		var pool Array[int64]
		own, refills, most := 0, 0, 0
		for i := range pages * perPage {
			if rest := perPage - i%perPage; rest > lead+1 && rest < perPage {
				continue
			}
			pool.Reach(i, i+1, 2*i+2*perPage, nil)
			if pool.s.draft.done == stepLength(8) && !pool.s.draft.stocked {
				own++
			}
			if pool.s.stock != nil && pool.s.stock.filling.Load() {
				refills++
			}
			synctest.Wait()
			most = max(most, ready(&pool))
			require.Less(t, ready(&pool)*PageBytes, pool.Bytes()/10)
		}
		require.LessOrEqual(t, own, 12, "pages that Reach mapped")
		require.Less(t, refills, pages/4, "goroutines started")
		require.Equal(t, 16, most)
	})
}

func TestTimingChangesNothingThatATableSees(t *testing.T) {
	grow := func(between func()) (h history) {
		a := Make[int64](1000)
		for n := 2000; n < 64*perPage; n *= 2 {
			h = append(h, double(&a, n, between)...)
		}
		return h
	}
	withProcessors(t, 1)
	want := grow(func() {})
	withProcessors(t, 2)
	require.Equal(t, want, grow(func() {}), "with the goroutine behind")
	synctest.Test(t, func(t *testing.T) {
		require.Equal(t, want, grow(synctest.Wait), "with the goroutine ahead")
	})
}

func TestOneProcessorKeepsNoStock(t *testing.T) {
	withProcessors(t, 1)
	a := Make[int64](24 * perPage)
	double(&a, 48*perPage, func() { require.Nil(t, a.s.stock) })
}

func TestReachDoesNotWaitForAStalledGoroutine(t *testing.T) {
	withProcessors(t, 2)
	a := Make[int64](24 * perPage)
	a.s.stock = new(stock)
	a.s.stock.filling.Store(true)
	double(&a, 48*perPage, func() { require.False(t, a.s.draft.stocked) })
	require.Equal(t, 48*perPage, a.s.held)
}

// A bubble fails if a goroutine started in it is left blocked, and the program
// dies if something tied to one bubble is used outside it.
func TestArrayCrossesBubbles(t *testing.T) {
	withProcessors(t, 2)
	const n = 48 * perPage
	a := Make[int64](n / 2)
	var h history
	for i := n - 1; i >= n/2; i -= 2 * perPage {
		synctest.Test(t, func(*testing.T) { h.reach(&a, i, n, func() {}) })
		h.reach(&a, i-perPage, n, func() {})
	}
	for i := n - 1; i >= n/2; i -= perPage {
		require.EqualValues(t, i, *a.At(i))
	}
}

func TestReadersMayRunBesideTheGoroutine(t *testing.T) {
	withProcessors(t, 4)
	const n = 48 * perPage
	a := Make[int64](n / 2)
	var h history
	for i := n - 1; i >= n-6*perPage; i -= perPage {
		h.reach(&a, i, n, func() {})
		var readers sync.WaitGroup
		for range 2 {
			readers.Go(func() {
				if clone := a.Clone(); *clone.At(i) != int64(i) || clone.s.stock != nil || clone.Bytes() != a.Bytes() {
					t.Errorf("the clone at element %d differs, or shares the stock", i)
				}
			})
		}
		readers.Wait()
	}
}
