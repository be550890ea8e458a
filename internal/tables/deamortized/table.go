// Package deamortized is de-amortized cuckoo hashing: the whole of deamortized.Map's
// storage, and the second level of backyard.Map and backyard.Set.
//
//   - A cell holds one entry and a tag. There are two tables of cells, side 0
//     and side 1, and a key has one cell in each.
//   - A row is the two cells with the same index. They are stored side by side,
//     so that one Doubling grows both tables.
//   - A move puts one entry in a cell and picks up the entry that was there.
//   - A walk is the run of moves that ends in a vacant cell. It may be
//     suspended after any move: the entry in hand waits at the queue's front.
//   - To stash a walk is to send that entry to the queue's back, because the
//     walk seems endless.
//
// Section numbers refer to Gröling, "Backyard Cuckoo Hashing - Theory and
// Practice" (2025).
package deamortized

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/base/tags"
)

const (
	// cachedRows is the size up to which the tags are likely to be in the cache.
	cachedRows = 1 << 20

	// walkCap is the length at which a walk makes way for those behind it. It
	// goes on from the same spot at its next turn, so a low cap wastes little.
	walkCap = 32

	// detectorReserve is the longest walk that a detector can remember.
	detectorReserve = 512
)

// An Entry is a key and its value. The value comes first because Go pads a
// struct that ends in an empty field.
type Entry[K comparable, V any] struct {
	Value V
	Key   K
}

// A Shape says how to make a Table.
type Shape struct {
	Rows  int // cells in each table
	Room  int // entries that fit before the tables double
	Queue int // entries that the queue holds without allocating, once Room is as many

	// Detect stashes a walk when it starts to repeat itself, and not when it has
	// made a fixed number of moves.
	Detect bool
}

// A Table holds entries whose keys equal themselves. Its methods take a key's
// hash, which must come from Hasher.
//
// If Hasher panics in any method, every entry is still in the Table.
type Table[K comparable, V any] struct {
	Hasher hashing.Hasher[K]

	// Loops, unless it is nil, is told of every move. It belongs to the Table's
	// owner, who must set it in a clone too.
	Loops *loops.Set

	// Deletions picks the start of a loop. An owner adds those from its Home.
	Deletions uint64

	rows     paged.Doubling
	tags     paged.Array[tags.Tag] // by cell: 2·row + side
	entries  paged.Array[Entry[K, V]]
	len      int // entries in the cells and the queue
	room     int
	queue    queue[K, V]
	maxQueue int // Shape.Queue

	walked   int       // moves that the current walk has made
	detector *detector // nil unless Shape.Detect
	sweep    int       // the next cell for Sweep

	stashes int
}

// Make returns an empty Table.
func Make[K comparable, V any](hasher hashing.Hasher[K], s Shape) Table[K, V] {
	t := Table[K, V]{
		Hasher:   hasher,
		rows:     paged.Buckets(s.Rows),
		tags:     paged.Make[tags.Tag](2 * s.Rows),
		entries:  paged.Make[Entry[K, V]](2 * s.Rows),
		room:     s.Room,
		queue:    makeQueue[K, V](min(s.Queue, s.Room)),
		maxQueue: s.Queue,
	}
	if s.Detect {
		t.detector = newDetector(detectorReserve)
	}
	return t
}

// half returns the half of a hash that picks its cell on one side.
func half(hash uint64, side int) uint32 { return uint32(hash >> (side & 1 * 32)) }

// cell returns a hash's cell on one side.
func cell(rows paged.Doubling, hash uint64, side int) int {
	return 2*rows.Index(half(hash, side)) + side
}

// tagOf uses both halves, since in a large table a cell's index reveals nearly
// all of one.
func tagOf(hash uint64) tags.Tag { return tags.Tag(tags.PatternOf(uint8(hash ^ hash>>32))) }

// Len returns the number of entries.
func (t *Table[K, V]) Len() int { return t.len }

// Cells returns the number of cells in both tables.
func (t *Table[K, V]) Cells() int { return 2 * t.rows.Size() }

// Lookup returns the value of key.
func (t *Table[K, V]) Lookup(key K) (value V, ok bool) {
	var hash uint64
	if t.Hasher.Inline() {
		hash = t.Hasher.HashInline(key)
	} else {
		hash = t.Hasher.Hash(key)
	}
	tag, rows := tagOf(hash), t.rows
	c, other := cell(rows, hash, 0), cell(rows, hash, 1)
	diff, otherDiff := int(*t.tags.Unchecked(c)^tag), int(*t.tags.Unchecked(other)^tag)
	if diff*otherDiff == 0 {
		// Which side holds a key cannot be predicted, so choose without a branch.
		// Out of the cache, start to fetch both while the tags are on their way.
		if rows.Size() > cachedRows && unsafe.Alignof(Entry[K, V]{}) >= 4 && unsafe.Sizeof(Entry[K, V]{}) > 0 {
			cpu.Touch(unsafe.Pointer(t.entries.Unchecked(c)))
			cpu.Touch(unsafe.Pointer(t.entries.Unchecked(other)))
		}
		if e := t.entries.Unchecked(c ^ (c^other)&(-diff>>8)); e.Key == key {
			return e.Value, true
		}
	} else if t.queue.len == 0 {
		return value, false
	}
	if e := t.Find(key, hash); e != nil {
		return e.Value, true
	}
	return value, false
}

// Find returns key's entry, or nil. The entry is good until the next change.
func (t *Table[K, V]) Find(key K, hash uint64) *Entry[K, V] {
	tag := tagOf(hash)
	if c := cell(t.rows, hash, 0); *t.tags.At(c) == tag && t.entries.At(c).Key == key {
		return t.entries.At(c)
	}
	if c := cell(t.rows, hash, 1); *t.tags.At(c) == tag && t.entries.At(c).Key == key {
		return t.entries.At(c)
	}
	if t.queue.len != 0 {
		if n := t.queue.find(key, hash); n != 0 {
			return &t.queue.nodes.At(int(n)).Entry
		}
	}
	return nil
}

// Delete removes key. It moves no other entry.
func (t *Table[K, V]) Delete(key K, hash uint64) (old V, deleted bool) {
	for side := range 2 {
		if c := cell(t.rows, hash, side); *t.tags.At(c) == tagOf(hash) && t.entries.At(c).Key == key {
			old = t.entries.At(c).Value
			t.vacate(c)
			t.len--
			t.Deletions++
			return old, true
		}
	}
	if t.queue.len == 0 {
		return old, false
	}
	n := t.queue.find(key, hash)
	if n == 0 {
		return old, false
	}
	if n == t.queue.front() {
		t.endWalk()
	}
	t.len--
	t.Deletions++
	return t.queue.remove(n).Value, true
}

func (t *Table[K, V]) vacate(c int) {
	*t.tags.At(c), *t.entries.At(c) = tags.Empty, Entry[K, V]{}
}

// nextCell returns the first cell from c on that is in use, or the number of
// cells if none is.
func (t *Table[K, V]) nextCell(c int) int { return max(c, 2*t.rows.Skip(c/2)) }

// Clear removes every entry and keeps the storage.
func (t *Table[K, V]) Clear() {
	t.tags.Clear()
	t.entries.Clear()
	t.queue.clear()
	t.endWalk()
	t.len = 0
}

// Clone returns a copy of t that shares no storage with it.
func (t *Table[K, V]) Clone() Table[K, V] {
	c := *t
	c.Loops = nil
	c.tags, c.entries, c.queue = t.tags.Clone(), t.entries.Clone(), t.queue.clone()
	if t.detector != nil {
		c.detector = t.detector.clone()
	}
	return c
}

// Stats describes a Table. The records and counts cover its whole life.
type Stats struct {
	Room    int // entries that fit before the tables next double
	Cells   int // in both tables
	Growing bool
	Queued  int
	Walked  int // moves that the suspended walk has made
	Bytes   int // without the Table itself

	LongestQueue      int
	Stashes           int
	QueueOverflows    int
	DetectorOverflows int
}

// Stats describes t in constant time.
func (t *Table[K, V]) Stats() Stats {
	s := Stats{
		Room:           t.room,
		Cells:          t.Cells(),
		Growing:        t.rows.Growing(),
		Queued:         t.queue.len,
		Walked:         t.walked,
		Bytes:          t.tags.Bytes() + t.entries.Bytes() + t.queue.nodes.Bytes() + t.queue.index.Bytes(),
		LongestQueue:   t.queue.longest,
		Stashes:        t.stashes,
		QueueOverflows: t.queue.overflows,
	}
	if t.detector != nil {
		s.Bytes += t.detector.bytes()
		s.DetectorOverflows = t.detector.overflows
	}
	return s
}
