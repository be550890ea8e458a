package main

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/aviary/aviary/cuckoo"
)

type wordCount struct {
	word  string
	count int64
}

type result struct {
	words     int64
	distinct  int
	commonest []wordCount
	took      [contenders]time.Duration
	bytes     [contenders]int64
}

// finish ends the contest, and empties its tables.
func (c *contest) finish(top int) (*result, error) {
	c.flush()
	commonest, err := c.commonest(top)
	if err != nil {
		return nil, err
	}
	r := &result{words: c.words, distinct: c.ours.Len(), commonest: commonest, took: c.took}
	if c.past != nil {
		r.took = medianTimes(c.past)
	}
	r.bytes[builtin] = freedBy(func() { c.builtin = nil })
	r.bytes[ours] = freedBy(func() { c.ours = cuckoo.StringMap[int64]{} })
	runtime.KeepAlive(c)
	return r, nil
}

// commonest returns the top words, having checked that the tables agree.
func (c *contest) commonest(top int) ([]wordCount, error) {
	counts := make([]wordCount, 0, c.ours.Len())
	for word, n := range c.ours.All() {
		if theirs := c.builtin[word]; theirs == nil || *theirs != n || c.ours.Len() != len(c.builtin) {
			return nil, fmt.Errorf("the tables disagree about %q, or about the number of words", word)
		}
		counts = append(counts, wordCount{word, n})
	}
	slices.SortFunc(counts, func(a, b wordCount) int {
		if a.count != b.count {
			return cmp.Compare(b.count, a.count)
		}
		return cmp.Compare(a.word, b.word)
	})

	// A word from All could keep some of the table's text alive, and so hide it
	// from freedBy.
	var copies []wordCount
	for _, w := range counts[:min(top, len(counts))] {
		copies = append(copies, wordCount{strings.Clone(w.word), w.count})
	}
	return copies, nil
}

// freedBy returns the live heap that drop lets go of.
func freedBy(drop func()) int64 {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // starting a thread would allocate
	live := func() int64 {
		runtime.GC()
		runtime.GC() // the first only moves pooled objects aside
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	before := live()
	drop()
	return before - live()
}

func (r *result) format(source string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d words, %d distinct%s\n", r.words, r.distinct, source)
	if r.words == 0 {
		return b.String()
	}
	b.WriteString("\n")
	for _, w := range r.commonest {
		shown := fmt.Sprintf("%.60s", w.word)
		if len(shown) < len(w.word) {
			shown += fmt.Sprintf("... (%d bytes)", len(w.word))
		}
		fmt.Fprintf(&b, "%10d  %s\n", w.count, shown)
	}
	fmt.Fprintf(&b, "\n%-16s %12s %12s %14s\n", "", "time", "per word", "memory")
	for i, name := range [...]string{ours: "cuckoo.StringMap", builtin: "built-in map"} {
		fmt.Fprintf(&b, "%-16s %9.2f ms %9.1f ns %11.1f kB\n",
			name, r.took[i].Seconds()*1e3, float64(r.took[i])/float64(r.words), float64(r.bytes[i])/1e3)
	}
	b.WriteString("\n")
	if r.took[ours] > 0 && r.took[builtin] > 0 { // a coarse clock may not have ticked
		fmt.Fprintf(&b, "StringMap ran at %.2f× the built-in map's speed, in %.2f× its memory.\n",
			float64(r.took[builtin])/float64(r.took[ours]), float64(r.bytes[ours])/float64(r.bytes[builtin]))
	}
	b.WriteString("Time is for counting alone; memory includes the text of the words.\n")
	return b.String()
}
