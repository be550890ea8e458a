package hitest

import (
	"cmp"
	"math"
	"slices"
	"testing"
)

// ExpectShuffled fails if the places of items, which are distinct and listed in order
// of the items' arrival, show that order. A uniform shuffle fails about once in 8,000
// seeds. It finds the leaks that only a large structure has, where [ExpectAlike]
// would need too many trials.
func ExpectShuffled[T cmp.Ordered](t testing.TB, what string, places []T) {
	t.Helper()
	sorted := slices.Compact(slices.Sorted(slices.Values(places)))
	if len(sorted) != len(places) || len(places) < 100 {
		t.Fatalf("%d %s, of which %d are distinct, are too few or not all distinct", len(places), what, len(sorted))
	}
	n, squares, rises := float64(len(places)), 0.0, 0.0
	for i, place := range places {
		rank, _ := slices.BinarySearch(sorted, place)
		squares += float64(rank-i) * float64(rank-i)
		if i > 0 && place > places[i-1] {
			rises++
		}
	}
	if spearman := 1 - 6*squares/(n*(n*n-1)); math.Abs(spearman)*math.Sqrt(n-1) > critical {
		t.Errorf("the %s have a correlation of %.2f with the order of arrival", what, spearman)
	}
	// A rotated or interleaved order can have no correlation.
	if math.Abs(rises-(n-1)/2) > critical*math.Sqrt((n+1)/12) {
		t.Errorf("%.0f of the %.0f %s are beyond that of the item before", rises, n, what)
	}
}
