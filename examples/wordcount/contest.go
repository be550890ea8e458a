package main

import (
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
	turnBytes = 16 << 10 // text that one table counts before the other has its turn

	// An input of up to shortBytes is over too soon to time once, so it is kept
	// and counted rounds times, and each table is given its median.
	shortBytes = 2 << 20
	rounds     = 9
)

// A turn is a buffer of words.
type turn struct {
	text []byte
	ends []int // of each word in text
}

// A contest counts the same words in both tables. Each starts empty, and must
// copy the words that it keeps, because their buffer is reused. They take turns
// at going first, since the second finds the words in the cache.
type contest struct {
	ours    cuckoo.StringMap[int64]
	builtin map[string]*int64
	took    [contenders]time.Duration
	turns   int

	words, bytes int64
	waiting      turn
	past         []turn // while the input is short
}

func newContest() *contest { return &contest{builtin: map[string]*int64{}} }

func (c *contest) countOurs(t turn) {
	start := 0
	for _, end := range t.ends {
		*c.ours.RefBytes(t.text[start:end])++
		start = end
	}
}

// countBuiltin is the fastest plain way to count bytes in the built-in map. The
// obvious m[string(word)]++ takes over twice as long, because an assignment
// allocates its key each time, and a lookup does not. Indexes into a slice of
// counts are a little slower than these pointers.
func (c *contest) countBuiltin(t turn) {
	start := 0
	for _, end := range t.ends {
		word := t.text[start:end]
		n := c.builtin[string(word)]
		if n == nil {
			n = new(int64)
			c.builtin[string(word)] = n
		}
		*n++
		start = end
	}
}

func (c *contest) count(t turn) {
	for i := range contenders {
		who, start := (c.turns+i)%contenders, time.Now()
		if who == ours {
			c.countOurs(t)
		} else {
			c.countBuiltin(t)
		}
		c.took[who] += time.Since(start)
	}
	c.turns++
}

func (c *contest) add(word []byte) {
	t := &c.waiting
	t.text = append(t.text, word...)
	if t.ends = append(t.ends, len(t.text)); len(t.text) >= turnBytes {
		c.flush()
	}
}

// flush counts the words that are waiting.
func (c *contest) flush() {
	t := c.waiting
	c.count(t)
	c.words += int64(len(t.ends))
	if c.bytes += int64(len(t.text)); c.bytes <= shortBytes {
		c.past = append(c.past, turn{slices.Clone(t.text), slices.Clone(t.ends)})
	} else {
		c.past = nil
	}
	c.waiting = turn{t.text[:0], t.ends[:0]}
}

func medianTimes(turns []turn) (medians [contenders]time.Duration) {
	var times [contenders][rounds]time.Duration
	for round := range rounds {
		c := newContest()
		c.turns = round
		for _, t := range turns {
			c.count(t)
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
