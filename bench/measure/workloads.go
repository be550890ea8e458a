package measure

import (
	"slices"

	"github.com/aviary/aviary/bench/driver"
)

// A Contender is a named way to make a table.
type Contender[K comparable, V any] struct {
	Name string
	New  func(capacity int) driver.Driver[K, V]
}

// Builtin is the built-in map, the first contender in every table.
func Builtin[K comparable, V any]() Contender[K, V] {
	return Contender[K, V]{"built-in", func(n int) driver.Driver[K, V] { return driver.Builtin(make(map[K]V, n)) }}
}

func names[K comparable, V any](contenders []Contender[K, V]) (names []string) {
	for _, c := range contenders {
		names = append(names, c.Name)
	}
	return names
}

// A Workload is a row of a table.
type Workload string

// The workloads. Those that do not say otherwise run on tables grown from empty.
const (
	Hit           Workload = "Lookup hit"
	Miss          Workload = "Lookup miss"
	FillPresized  Workload = "Fill, presized"
	FillEmpty     Workload = "Fill from empty"
	Delete        Workload = "Delete, presized"
	All           Workload = "All"
	Churn         Workload = "Delete plus Insert"
	BytesPresized Workload = "Bytes per entry, presized"
	BytesGrown    Workload = "Bytes per entry, grown"

	// Dependent is Hit with each lookup waiting for the last. Every driver must
	// be a [driver.Follower].
	Dependent Workload = "Dependent lookups"

	// Batch sets each [driver.Batcher] against the first contender's Hit, on
	// tables too large for the cache.
	Batch Workload = "by LookupBatch, 1 M and up"
)

// Row returns the name of w's row for a kind of key.
func (w Workload) Row(keys string) string {
	if w == Batch {
		return Hit.Row(keys) + ", " + string(w)
	}
	return string(w) + ", " + keys
}

const (
	// minOps is the least work in one timing; small tables repeat theirs to reach it.
	minOps = 1 << 18

	minBatchSize = 1_000_000
)

// Compare measures the workloads at each of the run's sizes, and adds them to t.
// A finite kind of key has the sizes that [Run.Spread] gives for its limit.
//
// It is quickest if the workloads that only read come first, then Churn, the
// fills, and the bytes, because each then uses what the last one built.
func Compare[K comparable, V any](r *Run, t *Table, keys Keys[K], contenders []Contender[K, V], workloads ...Workload) {
	workloads = slices.DeleteFunc(slices.Clone(workloads), func(w Workload) bool { return !r.Wanted(w.Row(keys.Name)) })
	if len(workloads) == 0 {
		return
	}
	if keys.finite() {
		keys = keys.open()
		if r = r.Spread(keys.limit()); len(r.Sizes) == 0 {
			r.Logf("%s: no size fits %s, whose limit is %d", t.Title, keys.Name, keys.limit())
		}
	}
	for _, n := range r.Sizes {
		var b *bench[K, V]
		for _, w := range workloads {
			if w == Batch && n < minBatchSize {
				continue
			}
			if b == nil {
				r.Logf("%s: %s, %d entries", t.Title, keys.Name, n)
				b = &bench[K, V]{run: r, keys: keys, contenders: contenders, n: n, present: keys.Range(0, n), held: map[recipe]float64{}}
			}
			columns, figures, unit := b.measure(w)
			t.Add(w.Row(keys.Name), unit, n, columns, figures)
		}
	}
}
