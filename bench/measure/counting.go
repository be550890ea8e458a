package measure

import (
	"maps"
	"runtime"
	"slices"

	"github.com/aviary/aviary/internal/testkit/realkeys"
)

// A Counter is a named way to count words, starting from an empty table. Count
// returns the number of distinct words, and how often the first one occurs.
type Counter struct {
	Name  string
	Count func(words []string) (distinct, first int)
}

// Counting adds the given rows, each for the time per word that its counters
// take over the text of Go's source tree. A run that is quick, or was given its
// sizes, counts only as many words as its largest size, or enough to time.
func Counting(r *Run, t *Table, rows map[string][]Counter) {
	defer realkeys.Release()
	for _, row := range slices.Sorted(maps.Keys(rows)) {
		if !r.Wanted(row) {
			continue
		}
		r.Logf("%s: %s", t.Title, row)
		words := mustRead(realkeys.Text)
		if r.Quick || r.ExactSizes {
			words = words[:min(len(words), max(minOps, slices.Max(r.Sizes)))]
		}
		counters := rows[row]
		var names []string
		for _, c := range counters {
			names = append(names, c.Name)
		}
		wantDistinct, wantFirst := counters[0].Count(words)
		t.Add(row, Nanoseconds, len(words), names, r.Interleave(len(counters), func(c int) float64 {
			runtime.GC()
			return Time(len(words), func() {
				distinct, first := counters[c].Count(words)
				Expect("distinct words", distinct, wantDistinct)
				Expect("count of the first word", first, wantFirst)
			})
		}))
	}
}
