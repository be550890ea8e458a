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

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/base/tags"
)

const (
	// walkCap is the length at which a walk makes way for those behind it. It
	// goes on from the same spot at its next turn, so a low cap wastes little.
	walkCap = 32

	// detectorReserve is the longest walk that a detector can remember.
	detectorReserve = 512

	// cachedRows is the size up to which the tables are likely to be in the cache.
	cachedRows = 1 << 16
)

// A Shape says how to make a Table.
type Shape struct {
	Rows  int // cells in each table
	Room  int // entries that fit before the tables double
	Queue int // entries that the queue holds without allocating, once Room is as many

	// Detect stashes a walk when it starts to repeat itself, and not when it has
	// made a fixed number of moves.
	Detect bool
}

// A Table holds entries whose keys equal themselves. It has no type parameters, so a
// program holds one copy of it. Its owner hashes keys with Hash, compares them, and
// reads and writes the entries at the addresses that it is given.
//
// If a hash panics in any method, every entry is still in the Table.
type Table struct {
	Hash hashing.Function
	Type Type

	// Loops is told of every move.
	Loops loops.Set

	// Deletions picks the start of a loop. An owner adds those from its Home.
	Deletions uint64

	rows     paged.Doubling
	tags     paged.Array[tags.Tag] // by cell: 2·row + side
	entries  paged.Store
	len      int // entries in the cells, the queue and the hand
	room     int
	queue    queue
	maxQueue int // Shape.Queue

	holding  bool      // an entry is in hand, as none is between operations
	hand     walker    // that entry's
	walked   int       // moves that the current walk has made
	detector *detector // nil unless Shape.Detect
	sweep    int       // the next cell for Sweep

	stashes int
}

// Init makes a zero t an empty Table.
func (t *Table) Init(typ Type, hash hashing.Function, s Shape) {
	t.Hash, t.Type, t.room, t.maxQueue = hash, typ, s.Room, s.Queue
	t.rows, t.tags, t.entries = paged.Buckets(s.Rows), paged.Make[tags.Tag](2*s.Rows), paged.MakeStore(typ.Entry, 2*s.Rows)
	t.queue = makeQueue(typ.Entry, min(s.Queue, s.Room))
	if s.Detect {
		t.detector = newDetector(detectorReserve)
	}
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
func (t *Table) Len() int { return t.len }

// Cells returns the number of cells in both tables.
func (t *Table) Cells() int { return 2 * t.rows.Size() }

// HashOf returns the hash of an entry's key.
func (t *Table) HashOf(entry unsafe.Pointer) uint64 { return t.Type.Hash(&t.Hash, entry) }

// MayHave reports false if the tags alone show that the key with a hash is absent.
func (t *Table) MayHave(hash uint64) bool {
	tag := tagOf(hash)
	return *t.tags.Unchecked(cell(t.rows, hash, 0)) == tag || *t.tags.Unchecked(cell(t.rows, hash, 1)) == tag || t.queue.mayHave(hash)
}

// Candidate returns the entry, of a size, in the first of a hash's two cells that has its tag,
// or nil. If the Table has the key, that is nearly always its entry.
func (t *Table) Candidate(hash uint64, size uintptr) (entry unsafe.Pointer) {
	inline.Do1(func() {
		tag, rows := tagOf(hash), t.rows
		c := cell(rows, hash, 0)
		diff := int(*t.tags.Unchecked(c) ^ tag)
		// In the cache, choose the side without a branch, which would often be mispredicted. Out of
		// it, a guess starts to fetch the entry while the tag is on its way, and most are on side 0.
		if rows.Size() <= cachedRows {
			other := cell(rows, hash, 1)
			if diff*int(*t.tags.Unchecked(other)^tag) != 0 {
				return
			}
			c ^= (c ^ other) & (-diff >> 8)
		} else if diff != 0 {
			if c = cell(rows, hash, 1); *t.tags.Unchecked(c) != tag {
				return
			}
		}
		entry = t.entries.Unchecked(c, size)
	})
	return entry
}

// MayQueue reports false if the key with a hash is surely not in the queue.
func (t *Table) MayQueue(hash uint64) bool { return t.queue.mayHave(hash) }

// A Place is a cell, or the complement of a node of the queue.
type Place int

// Find returns the entry, among all that may have the key with a hash, for which is reports
// true, or nil. The entry and its place are good until the next change.
func (t *Table) Find(hash uint64, is func(entry unsafe.Pointer) bool) (unsafe.Pointer, Place) {
	tag := tagOf(hash)
	if c := cell(t.rows, hash, 0); *t.tags.At(c) == tag && is(t.entries.At(c)) {
		return t.entries.At(c), Place(c)
	}
	if c := cell(t.rows, hash, 1); *t.tags.At(c) == tag && is(t.entries.At(c)) {
		return t.entries.At(c), Place(c)
	}
	if t.queue.mayHave(hash) {
		if n := t.queue.find(hash, is); n != 0 {
			return t.queue.entry(n), ^Place(n)
		}
	}
	return nil, 0
}

// Remove removes the entry at a place, which the caller must zero. It moves no other entry.
func (t *Table) Remove(p Place) {
	t.len--
	t.Deletions++
	if p >= 0 {
		*t.tags.At(int(p)) = tags.Empty
		return
	}
	if link(^p) == t.queue.front() {
		t.endWalk()
	}
	t.queue.remove(link(^p))
}

// nextCell returns the first cell from c on that is in use, or the number of
// cells if none is.
func (t *Table) nextCell(c int) int { return max(c, 2*t.rows.Skip(c/2)) }

// Clear removes every entry and keeps the storage.
func (t *Table) Clear() {
	t.Loops.Cleared()
	t.tags.Clear()
	t.entries.Clear()
	t.queue.clear()
	t.endWalk()
	t.len = 0
}

// CloneTo makes a zero c a copy of t that shares no storage with it.
func (t *Table) CloneTo(c *Table) {
	*c = Table{
		Hash: t.Hash, Type: t.Type, Deletions: t.Deletions,
		rows: t.rows, tags: t.tags.Clone(), entries: t.entries.Clone(), len: t.len, room: t.room,
		queue: t.queue.clone(), maxQueue: t.maxQueue, walked: t.walked, sweep: t.sweep, stashes: t.stashes,
	}
	if t.detector != nil {
		c.detector = t.detector.clone()
	}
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
func (t *Table) Stats() Stats {
	s := Stats{
		Room:           t.room,
		Cells:          t.Cells(),
		Growing:        t.rows.Growing(),
		Queued:         t.queue.len,
		Walked:         t.walked,
		Bytes:          t.tags.Bytes() + t.entries.Bytes() + t.queue.bytes(),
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
