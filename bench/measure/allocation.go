package measure

import (
	"runtime"
	"runtime/metrics"
	"slices"
)

// allocationRow is the row that LargestAllocation adds, before the kind of key.
const allocationRow = "Largest allocation in one insert, KiB, "

// LargestAllocation adds a row for the most that one insert allocates while each
// contender grows from empty to n entries.
func LargestAllocation[K comparable, V any](r *Run, t *Table, keys Keys[K], contenders []Contender[K, V], n int) {
	row := allocationRow + keys.Name
	if !r.Wanted(row) {
		return
	}
	r.Logf("%s: %s", t.Title, row)
	// The runtime counts for the whole process. With one processor no table
	// allocates on another goroutine, so each insert is charged just its own.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	present := keys.Range(0, n)
	var figures []float64
	for _, c := range contenders {
		figures = append(figures, float64(largestAllocation(c, present))/1024)
	}
	t.Add(row, Amount, n, names(contenders), figures)
}

// largestAllocation returns the most bytes that one insert allocates while a
// table grows from empty. The runtime counts objects over 32 KiB at once and
// smaller ones a span at a time, so the figure is good to some tens of KiB.
//
// Reading the count costs more than an insert. So a first fill reads it once a
// batch, and a second looks inside only the batches that allocated and their
// neighbours; any other batch that allocates there is counted whole.
func largestAllocation[K comparable, V any](c Contender[K, V], keys []K) (largest uint64) {
	const batch = 64
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	var last uint64
	allocated := func() uint64 {
		metrics.Read(sample)
		before := last
		last = sample[0].Value.Uint64()
		return last - before
	}
	suspect := make([]bool, len(keys)/batch+3)
	for pass := range 2 {
		runtime.GC()
		d := c.New(0)
		allocated()
		for b := 0; b*batch < len(keys); b++ {
			step := batch
			if pass == 1 && suspect[b+1] {
				step = 1
			}
			for part := range slices.Chunk(keys[b*batch:min((b+1)*batch, len(keys))], step) {
				d.Fill(part)
				if bytes := allocated(); pass == 1 {
					largest = max(largest, bytes)
				} else if bytes > 0 {
					suspect[b], suspect[b+1], suspect[b+2] = true, true, true
				}
			}
		}
	}
	return largest
}
