package cuckoo

import (
	"fmt"
	"math"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/paged"
)

// cellHash returns a hash as a cell holds it: never zero.
func cellHash(hash uint64) uint64 { return hash | 1 }

// nest returns the index of a hash's cell in the first table (side 0) or the
// second (side 1). Each side uses half of the hash.
func (t *classicTable[K, V]) nest(hash uint64, side int) int {
	r := len(t.cells) / 2
	return side*r + int(hashing.Reduce(uint32(hash>>(32*side)), uint32(r)))
}

// astray reports whether cell i holds an entry that belongs elsewhere.
func (t *classicTable[K, V]) astray(i int) bool {
	hash := t.cells[i].hash
	return hash != 0 && i != t.nest(hash, 0) && i != t.nest(hash, 1)
}

// cellAt numbers the cells of both tables and then of the stash.
func (t *classicTable[K, V]) cellAt(i int) *cell[K, V] {
	if i < len(t.cells) {
		return &t.cells[i]
	}
	return &t.stash[i-len(t.cells)]
}

// find returns key's cell or nil, and its index in the stash or -1.
func (t *classicTable[K, V]) find(key K, hash uint64) (c *cell[K, V], stashed int) {
	for side := range 2 {
		if c := &t.cells[t.nest(hash, side)]; c.hash != 0 && c.key == key {
			return c, -1
		}
	}
	for i := range t.stash {
		if t.stash[i].key == key {
			return &t.stash[i], i
		}
	}
	return nil, -1
}

// place is the paper's loop: x takes its cell in the first table, the entry it
// evicts takes its own in the second, and so on. Whichever entry is nestless
// after MaxLoop rounds goes to the stash.
func (t *classicTable[K, V]) place(x cell[K, V]) {
	for evictions := range 2 * t.rounds {
		i := t.nest(x.hash, evictions%2)
		if x, t.cells[i] = t.cells[i], x; x.hash == 0 {
			if t.loops.Running() {
				t.loops.Moved(loops.Hand, position(&t.layout, i))
			}
			return
		}
		if t.loops.Running() {
			t.loops.Swapped(loops.Hand, position(&t.layout, i))
		}
		t.longestWalk = max(t.longestWalk, evictions+1)
	}
	if t.loops.Running() {
		t.loops.Moved(loops.Hand, classicStash.At(len(t.stash)))
	}
	t.stash = append(t.stash, x)
}

// drainStash tries once more to place each stashed entry.
func (t *classicTable[K, V]) drainStash() {
	waiting := t.stash
	t.stash = t.stash[:0] // place appends no faster than this loop reads
	for i, x := range waiting {
		if t.loops.Running() {
			t.loops.Moved(classicStash.At(i), loops.Hand)
		}
		t.place(x)
	}
	clear(waiting[len(t.stash):])
}

// rehash draws a new function and moves every entry to one of its new cells,
// in place. Lookups use the old function until the last key has been hashed.
func (t *classicTable[K, V]) rehash() {
	t.rehashes++
	t.rehashing = true
	hasher := t.source.Draw(uint64(t.rehashes))
	for i := range len(t.cells) + len(t.stash) {
		if c := t.cellAt(i); c.hash != 0 {
			c.hash = cellHash(hasher.HashKept(c.key))
		}
	}
	t.hasher, t.rehashing = hasher, false

	t.drainStash()
	for i, x := range t.cells {
		if t.astray(i) {
			t.cells[i] = cell[K, V]{}
			t.pickUp(&t.layout, i)
			t.place(x)
		}
	}
}

// resize moves every entry to new tables with room for n.
func (t *classicTable[K, V]) resize(n int) {
	r := math.Ceil(float64(n) * (1 + classicSlack))
	old, layout := t.cells, t.layout
	r = max(r, float64(len(old))) // exactly double, as a loop expects
	t.layout = paged.Buckets(int(r))
	t.cells, t.room, t.rounds = make([]cell[K, V], 2*int(r)), n, t.maxLoop
	if t.rounds == 0 {
		t.rounds = int(math.Ceil(3 * math.Log(r) / math.Log(1+classicSlack)))
	}
	t.drainStash()
	for i, x := range old {
		if x.hash != 0 {
			t.pickUp(&layout, i)
			t.place(x)
		}
	}
}

// check reports the first broken invariant.
func (t *classicTable[K, V]) check() error {
	n := 0
	for i := range len(t.cells) + len(t.stash) {
		c := t.cellAt(i)
		if c.hash == 0 {
			continue
		}
		n++
		hash := cellHash(t.hasher.HashKept(c.key))
		if found, _ := t.find(c.key, hash); found != c {
			return fmt.Errorf("key %v in cell %d is not found there", c.key, i)
		}
		if hash != c.hash && !t.rehashing {
			return fmt.Errorf("cell %d has a stale hash", i)
		}
	}
	if n != t.len {
		return fmt.Errorf("%d entries are stored and %d counted", n, t.len)
	}
	return nil
}
