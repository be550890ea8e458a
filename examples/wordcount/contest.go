package main

import (
	"cmp"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/aviary/aviary/cuckoo"
)

// The contenders.
const (
	ours = iota
	builtin
	contenders
)

const (
	turnWords = 4096 // words that one table counts before the other has its turn

	// An input of up to shortWords is over too soon to time once, so it is kept
	// and counted rounds times, and each table is given its median.
	shortWords = 1 << 19
	rounds     = 9
)

// A contest counts the same words in both tables. Each starts empty, is handed
// the very same strings, and probes once a word. They take turns at going
// first, since the second finds the words in the cache.
type contest struct {
	ours    cuckoo.Map[string, int64]
	builtin map[string]int64
	took    [contenders]time.Duration
	turns   int

	words   int64
	waiting []string // for the next turn
	all     []string // while the input is short
}

func newContest() *contest { return &contest{builtin: map[string]int64{}} }

func (c *contest) add(word string) {
	if c.words++; c.words <= shortWords {
		c.all = append(c.all, word)
	} else {
		c.all = nil
	}
	if c.waiting = append(c.waiting, word); len(c.waiting) == turnWords {
		c.count(c.waiting)
		c.waiting = c.waiting[:0]
	}
}

func (c *contest) count(words []string) {
	for i := range contenders {
		who, start := (c.turns+i)%contenders, time.Now()
		if who == ours {
			for _, word := range words {
				c.ours.Update(word, func(n int64, _ bool) int64 { return n + 1 })
			}
		} else {
			for _, word := range words {
				c.builtin[word]++
			}
		}
		c.took[who] += time.Since(start)
	}
	c.turns++
}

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
	c.count(c.waiting)
	r := &result{words: c.words, distinct: c.ours.Len(), took: c.took}
	if c.all != nil {
		r.took = medianTimes(c.all)
	}

	counts := make([]wordCount, 0, c.ours.Len())
	for word, n := range c.ours.All() {
		if n != c.builtin[word] || c.ours.Len() != len(c.builtin) {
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
	r.commonest = counts[:min(top, len(counts))]

	// Both tables hold the last string given for each word. The list keeps those
	// alive, so that dropping a table frees the table alone.
	r.bytes[builtin] = freedBy(func() { c.builtin = nil })
	r.bytes[ours] = freedBy(func() { c.ours = cuckoo.Map[string, int64]{} })
	runtime.KeepAlive(counts)
	runtime.KeepAlive(c)
	return r, nil
}

func medianTimes(words []string) (medians [contenders]time.Duration) {
	var times [contenders][rounds]time.Duration
	for round := range rounds {
		c := newContest()
		c.turns = round
		for turn := range slices.Chunk(words, turnWords) {
			c.count(turn)
		}
		for who, took := range c.took {
			times[who][round] = took
		}
	}
	for who := range medians {
		slices.Sort(times[who][:])
		medians[who] = times[who][rounds/2]
	}
	return medians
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
