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
func (m *classic[K, V]) nest(hash uint64, side int) int {
	r := len(m.cells) / 2
	return side*r + int(hashing.Reduce(uint32(hash>>(32*side)), uint32(r)))
}

// astray reports whether cell i holds an entry that belongs elsewhere.
func (m *classic[K, V]) astray(i int) bool {
	hash := m.cells[i].hash
	return hash != 0 && i != m.nest(hash, 0) && i != m.nest(hash, 1)
}

// cellAt numbers the cells of both tables and then of the stash.
func (m *classic[K, V]) cellAt(i int) *cell[K, V] {
	if i < len(m.cells) {
		return &m.cells[i]
	}
	return &m.stash[i-len(m.cells)]
}

// find returns key's cell or nil, and its index in the stash or -1.
func (m *classic[K, V]) find(key K, hash uint64) (c *cell[K, V], stashed int) {
	for side := range 2 {
		if c := &m.cells[m.nest(hash, side)]; c.hash != 0 && c.key == key {
			return c, -1
		}
	}
	for i := range m.stash {
		if m.stash[i].key == key {
			return &m.stash[i], i
		}
	}
	return nil, -1
}

// place is the paper's loop: x takes its cell in the first table, the entry it
// evicts takes its own in the second, and so on. Whichever entry is nestless
// after MaxLoop rounds goes to the stash.
func (m *Classic[K, V]) place(x cell[K, V]) {
	for evictions := range 2 * m.rounds {
		i := m.nest(x.hash, evictions%2)
		if x, m.cells[i] = m.cells[i], x; x.hash == 0 {
			if m.loops.Running() {
				m.loops.Moved(loops.Hand, position(&m.layout, i))
			}
			return
		}
		if m.loops.Running() {
			m.loops.Swapped(loops.Hand, position(&m.layout, i))
		}
		m.longestWalk = max(m.longestWalk, evictions+1)
	}
	if m.loops.Running() {
		m.loops.Moved(loops.Hand, classicStash.At(len(m.stash)))
	}
	m.stash = append(m.stash, x)
}

// drainStash tries once more to place each stashed entry.
func (m *Classic[K, V]) drainStash() {
	waiting := m.stash
	m.stash = m.stash[:0] // place appends no faster than this loop reads
	for i, x := range waiting {
		if m.loops.Running() {
			m.loops.Moved(classicStash.At(i), loops.Hand)
		}
		m.place(x)
	}
	clear(waiting[len(m.stash):])
}

// rehash draws a new function and moves every entry to one of its new cells,
// in place. Lookups use the old function until the last key has been hashed.
func (m *Classic[K, V]) rehash() {
	m.rehashes++
	m.rehashing = true
	hasher := m.source.Draw(uint64(m.rehashes))
	for i := range len(m.cells) + len(m.stash) {
		if c := m.cellAt(i); c.hash != 0 {
			c.hash = cellHash(hasher.HashKept(c.key))
		}
	}
	m.hasher, m.rehashing = hasher, false

	m.drainStash()
	for i, x := range m.cells {
		if m.astray(i) {
			m.cells[i] = cell[K, V]{}
			m.pickUp(&m.layout, i)
			m.place(x)
		}
	}
}

// resize moves every entry to new tables with room for n.
func (m *Classic[K, V]) resize(n int) {
	r := math.Ceil(float64(n) * (1 + classicSlack))
	old, layout := m.cells, m.layout
	r = max(r, float64(len(old))) // exactly double, as a loop expects
	m.layout = paged.Buckets(int(r))
	m.cells, m.room, m.rounds = make([]cell[K, V], 2*int(r)), n, m.maxLoop
	if m.rounds == 0 {
		m.rounds = int(math.Ceil(3 * math.Log(r) / math.Log(1+classicSlack)))
	}
	m.drainStash()
	for i, x := range old {
		if x.hash != 0 {
			m.pickUp(&layout, i)
			m.place(x)
		}
	}
}

// check reports the first broken invariant.
func (m *classic[K, V]) check() error {
	n := 0
	for i := range len(m.cells) + len(m.stash) {
		c := m.cellAt(i)
		if c.hash == 0 {
			continue
		}
		n++
		hash := cellHash(m.hasher.HashKept(c.key))
		if found, _ := m.find(c.key, hash); found != c {
			return fmt.Errorf("key %v in cell %d is not found there", c.key, i)
		}
		if hash != c.hash && !m.rehashing {
			return fmt.Errorf("cell %d has a stale hash", i)
		}
	}
	if n != m.len {
		return fmt.Errorf("%d entries are stored and %d counted", n, m.len)
	}
	return nil
}
