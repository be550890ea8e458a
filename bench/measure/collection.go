package measure

import (
	"fmt"
	"runtime"
	"slices"
)

// Collection adds a row for the time of one forced collection while a
// contender's table is all that is live. The table has five million keys, or the
// run's largest size if that is less.
func Collection[K comparable, V any](r *Run, t *Table, keys Keys[K], contenders []Contender[K, V]) {
	n := min(5_000_000, slices.Max(r.Sizes))
	row := fmt.Sprintf("One collection, %s, %d entries", keys.Name, n)
	if !r.Wanted(row) {
		return
	}
	r.Logf("%s: %s", t.Title, row)
	var times []float64
	for _, c := range contenders { // they cannot take turns, since each must be alone
		d := c.New(0)
		d.Fill(keys.Range(0, n))
		runtime.GC() // frees the list of keys, and the garbage of growth
		times = append(times, r.Interleave(1, func(int) float64 { return Time(1, runtime.GC) })...)
		Expect("Len of "+c.Name, d.Len(), n)
	}
	t.Add(row, Nanoseconds, n, names(contenders), times)
}
