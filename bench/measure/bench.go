package measure

import (
	"runtime"

	"github.com/aviary/aviary/bench/driver"
)

// A bench is the state of a comparison at one size.
type bench[K comparable, V any] struct {
	run        *Run
	keys       Keys[K]
	contenders []Contender[K, V]
	n          int
	present    []K
	tables     []driver.Driver[K, V] // grown from empty; nil until needed
	queries    []K                   // a sample of present; nil until needed
	held       map[recipe]float64    // the bytes of large tables that were timed filling
}

// A recipe says how a table was made.
type recipe struct{ contender, capacity int }

func (b *bench[K, V]) measure(w Workload) (columns []string, figures []float64, unit Unit) {
	columns = names(b.contenders)
	var trial func(column int) float64
	switch w {
	case BytesPresized:
		return columns, b.bytes(b.n), Amount
	case BytesGrown:
		return columns, b.bytes(0), Amount
	case Hit:
		trial = b.lookups(b.hits(), Queries)
	case Miss:
		trial = b.lookups(b.keys.Absent(b.n), 0)
	case Dependent:
		trial = b.follows()
	case Batch:
		columns, trial = b.batches()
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
	return columns, b.run.Interleave(len(columns), trial), Nanoseconds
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

func (b *bench[K, V]) hits() []K {
	if b.queries == nil {
		b.queries = b.keys.Sample(b.n)
	}
	return b.queries
}

// release drops what the lookups share, which would only burden the collector.
func (b *bench[K, V]) release() { b.tables, b.queries = nil, nil }

// bytes averages several small tables, whose sizes may vary with their seeds.
func (b *bench[K, V]) bytes(capacity int) (figures []float64) {
	b.release()
	tables := make([]driver.Driver[K, V], b.repeats())
	for c := range b.contenders {
		if held, ok := b.held[recipe{c, capacity}]; ok {
			figures = append(figures, held/float64(b.n))
			continue
		}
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

// follows takes a different part of the queries each round, since these lookups
// are too slow to make them all every time.
func (b *bench[K, V]) follows() func(int) float64 {
	tables, queries := b.grown(), b.hits()
	done := make([]int, len(tables))
	return func(c int) float64 {
		d, part := tables[c].(driver.Follower[K]), queries[done[c]%Queries:][:minOps]
		done[c] += minOps
		return Time(minOps, func() { Expect("keys found", d.Follow(part), minOps) })
	}
}

func (b *bench[K, V]) batches() (columns []string, trial func(int) float64) {
	var lookups []func([]K) int
	for c, d := range b.grown() {
		if batcher, ok := d.(driver.Batcher[K]); ok {
			lookups = append(lookups, batcher.LookupBatch)
		} else if c == 0 {
			lookups = append(lookups, d.Lookup)
		} else {
			continue
		}
		columns = append(columns, b.contenders[c].Name)
	}
	queries := b.hits()
	return columns, func(i int) float64 {
		return Time(Queries, func() { Expect("keys found", lookups[i](queries), Queries) })
	}
}

// fills includes the making of each table, and the collections that its garbage
// causes. It weighs a large table afterwards, so that bytes need not build another.
func (b *bench[K, V]) fills(capacity int) func(int) float64 {
	b.release()
	return func(c int) float64 {
		var d driver.Driver[K, V]
		before := LiveHeap()
		took := Time(b.repeats()*b.n, func() {
			for range b.repeats() - 1 {
				b.build(c, capacity)
			}
			d = b.build(c, capacity)
		})
		if _, ok := b.held[recipe{c, capacity}]; !ok && b.repeats() == 1 {
			b.held[recipe{c, capacity}] = LiveHeap() - before
		}
		runtime.KeepAlive(d)
		return took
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
	b.release() // their keys are about to change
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
