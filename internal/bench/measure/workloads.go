package measure

import (
	"runtime"

	"github.com/aviary/aviary/internal/bench/driver"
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
	BytesPresized Workload = "Bytes an entry, presized"
	BytesGrown    Workload = "Bytes an entry, grown"
)

// Row returns the name of w's row for a kind of key.
func (w Workload) Row(keys string) string { return string(w) + ", " + keys }

// minOps is the least work in one timing; small tables repeat theirs to reach it.
const minOps = 1 << 18

// Compare measures the workloads at each of the run's sizes, and adds them to t.
func Compare[K comparable, V any](r *Run, t *Table, keys Keys[K], contenders []Contender[K, V], workloads ...Workload) {
	var names []string
	for _, c := range contenders {
		names = append(names, c.Name)
	}
	for _, n := range r.Sizes {
		var b *bench[K, V]
		for _, w := range workloads {
			if !r.Wanted(w.Row(keys.Name)) {
				continue
			}
			if b == nil {
				r.Logf("%s: %s, %d entries", t.Title, keys.Name, n)
				b = &bench[K, V]{run: r, keys: keys, contenders: contenders, n: n, present: keys.Range(0, n)}
			}
			figures, unit := b.measure(w)
			t.Add(w.Row(keys.Name), unit, n, names, figures)
		}
	}
}

// A bench is the state of a comparison at one size.
type bench[K comparable, V any] struct {
	run        *Run
	keys       Keys[K]
	contenders []Contender[K, V]
	n          int
	present    []K
	tables     []driver.Driver[K, V] // grown from empty; nil until needed
}

func (b *bench[K, V]) measure(w Workload) ([]float64, Unit) {
	var trial func(contender int) float64
	switch w {
	case BytesPresized:
		return b.bytes(b.n), Amount
	case BytesGrown:
		return b.bytes(0), Amount
	case Hit:
		trial = b.lookups(b.keys.Sample(b.n), Queries)
	case Miss:
		trial = b.lookups(b.keys.Range(b.n, b.n+Queries), 0)
	case FillPresized:
		trial = b.fills(b.n)
	case FillEmpty:
		trial = b.fills(0)
	case Delete:
		trial = b.deletes()
	case All:
		trial = b.scans()
	case Churn:
		trial = b.churns()
	}
	runtime.GC()
	return b.run.Interleave(len(b.contenders), trial), Nanoseconds
}

func (b *bench[K, V]) repeats() int { return (minOps + b.n - 1) / b.n }

func (b *bench[K, V]) build(contender, capacity int) driver.Driver[K, V] {
	d := b.contenders[contender].New(capacity)
	d.Fill(b.present)
	Expect("Len of "+b.contenders[contender].Name, d.Len(), b.n)
	return d
}

func (b *bench[K, V]) grown() []driver.Driver[K, V] {
	for c := len(b.tables); c < len(b.contenders); c++ {
		b.tables = append(b.tables, b.build(c, 0))
	}
	return b.tables
}

// bytes averages several small tables, whose sizes may vary with their seeds.
func (b *bench[K, V]) bytes(capacity int) (figures []float64) {
	b.tables = nil
	tables := make([]driver.Driver[K, V], b.repeats())
	for c := range b.contenders {
		clear(tables)
		before := LiveHeap()
		for i := range tables {
			tables[i] = b.build(c, capacity)
		}
		figures = append(figures, (LiveHeap()-before)/float64(len(tables)*b.n))
		runtime.KeepAlive(tables)
	}
	return figures
}

func (b *bench[K, V]) lookups(queries []K, hits int) func(int) float64 {
	tables := b.grown()
	return func(c int) float64 {
		return Time(len(queries), func() { Expect("keys found", tables[c].Lookup(queries), hits) })
	}
}

// fills includes the making of each table, and the collections that its garbage
// causes.
func (b *bench[K, V]) fills(capacity int) func(int) float64 {
	b.tables = nil
	return func(c int) float64 {
		runtime.GC()
		return Time(b.repeats()*b.n, func() {
			for range b.repeats() {
				b.build(c, capacity)
			}
		})
	}
}

func (b *bench[K, V]) deletes() func(int) float64 {
	copies := b.keys.Range(0, b.n)
	return func(c int) (mean float64) {
		for range b.repeats() {
			d := b.build(c, b.n)
			mean += Time(b.repeats()*b.n, func() { d.Delete(copies) })
			Expect("Len after deleting", d.Len(), 0)
		}
		return mean
	}
}

func (b *bench[K, V]) scans() func(int) float64 {
	tables := b.grown()
	return func(c int) float64 {
		return Time(b.repeats()*b.n, func() {
			for range b.repeats() {
				Expect("entries yielded", tables[c].All(), b.n)
			}
		})
	}
}

// churns replaces the oldest key, so each round goes on where the last stopped.
func (b *bench[K, V]) churns() func(int) float64 {
	tables, total := b.grown(), b.run.Rounds*minOps
	b.tables = nil // their keys are about to change
	out, in := b.keys.Range(0, total), b.keys.Range(b.n, b.n+total)
	done := make([]int, len(tables))
	return func(c int) float64 {
		lo, hi := done[c], done[c]+minOps
		done[c] = hi
		took := Time(minOps, func() { tables[c].Churn(out[lo:hi], in[lo:hi]) })
		Expect("Len after churn", tables[c].Len(), b.n)
		return took
	}
}
