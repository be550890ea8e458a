package measure

import (
	"runtime"
	"runtime/metrics"
	"slices"
	"time"
)

// A Pause is a row that describes single inserts. Times include one reading of
// the clock.
type Pause string

// The pauses. Those that do not say otherwise are of a table grown from empty.
const (
	// Tail is the median, over the rounds, of each round's 99.9th percentile.
	Tail Pause = "p99.9 insert while growing"

	// Worst is the slowest insert when each is given its best time of Replays,
	// which removes the machine's noise. Only a contender with a fixed seed
	// does the same work in each replay; for another this is a lower bound.
	Worst Pause = "Worst insert, best of five replays"

	// WorstPresized is Worst for a table made with room for every key, and
	// WorstOverMedian is that divided by the median of the same best times.
	WorstPresized   Pause = "Worst insert within capacity"
	WorstOverMedian Pause = "Worst insert within capacity ÷ median"

	// Allocation is the most that one insert allocates, in KiB.
	Allocation Pause = "Largest allocation in one operation, KiB"
)

// Replays is the number of runs of which an insert is given the best.
const Replays = 5

// Row returns the name of p's row for a kind of key.
func (p Pause) Row(keys string) string { return string(p) + ", " + keys }

// GrowthSize returns the number of entries to which Pauses should fill a table:
// four million, or the run's largest size if that is less.
func (r *Run) GrowthSize() int { return min(4_000_000, slices.Max(r.Sizes)) }

// Pauses measures single inserts while filling each contender with n keys, and
// adds the rows to t.
func Pauses[K comparable, V any](r *Run, t *Table, keys Keys[K], contenders []Contender[K, V], n int, pauses ...Pause) {
	pauses = slices.DeleteFunc(slices.Clone(pauses), func(p Pause) bool { return !r.Wanted(p.Row(keys.Name)) })
	if len(pauses) == 0 {
		return
	}
	r.Logf("%s: %s, single inserts up to %d entries", t.Title, keys.Name, n)
	present := keys.Range(0, n)
	figures := map[Pause][]float64{}
	if slices.Contains(pauses, Tail) || slices.Contains(pauses, Worst) {
		for _, times := range Replay(contenders, present, 0, 0.999) {
			figures[Tail] = append(figures[Tail], times.Quantiles[0])
			figures[Worst] = append(figures[Worst], float64(slices.Max(times.Best)))
		}
	}
	if slices.Contains(pauses, WorstPresized) || slices.Contains(pauses, WorstOverMedian) {
		for _, times := range Replay(contenders, present, n) {
			worst := float64(slices.Max(times.Best))
			figures[WorstPresized] = append(figures[WorstPresized], worst)
			figures[WorstOverMedian] = append(figures[WorstOverMedian], worst/float64(max(Quantile(times.Best, 0.5), 1)))
		}
	}
	if slices.Contains(pauses, Allocation) {
		for _, c := range contenders {
			figures[Allocation] = append(figures[Allocation], float64(largestAllocation(c, present))/1024)
		}
	}
	for _, p := range pauses {
		unit := Nanoseconds
		if p == WorstOverMedian || p == Allocation {
			unit = Amount
		}
		t.Add(p.Row(keys.Name), unit, n, names(contenders), figures[p])
	}
}

// InsertTimes is what Replay learns of one contender.
type InsertTimes struct {
	Best      []time.Duration // each insert's best time
	Quantiles []float64       // in nanoseconds: the median of the replays' own
}

// Replay times each insert of keys into a new table of the given capacity,
// Replays times over, with the contenders taking turns.
func Replay[K comparable, V any](contenders []Contender[K, V], keys []K, capacity int, quantiles ...float64) []InsertTimes {
	times := make([]InsertTimes, len(contenders))
	samples := make([][Replays][]float64, len(contenders))
	took := make([]time.Duration, len(keys))
	for replay := range Replays {
		for c, contender := range contenders {
			clear(took) // maps its memory before the timing
			runtime.GC()
			d := contender.New(capacity)
			d.TimeFill(keys, took)
			Expect("Len of "+contender.Name, d.Len(), len(keys))
			if replay == 0 {
				times[c].Best = slices.Clone(took)
			}
			for i, best := range times[c].Best {
				times[c].Best[i] = min(best, took[i])
			}
			for _, q := range quantiles {
				samples[c][replay] = append(samples[c][replay], float64(Quantile(took, q)))
			}
		}
	}
	for c := range contenders {
		for q := range quantiles {
			var across []float64
			for _, sample := range samples[c] {
				across = append(across, sample[q])
			}
			times[c].Quantiles = append(times[c].Quantiles, Quantile(across, 0.5))
		}
	}
	return times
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
