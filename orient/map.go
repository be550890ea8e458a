package orient

import (
	"iter"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/entries"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/format/encode"
)

type entry[K comparable, V any] = entries.Entry[K, V, struct{}]

// A Map is a cuckoo hash table whose kickouts follow the dancing walk. It
// implements [aviary.Dictionary]. Make one with [New] or [NewWith].
//
// The zero value and a nil pointer read as empty, and Insert on one panics.
// Like a built-in map, a Map is a reference: a copy of it shares its entries.
type Map[K comparable, V any] struct {
	_ [0]func() // Maps are not comparable
	t *table[K, V]
}

type table[K comparable, V any] struct {
	// What a Lookup reads.
	hasher           hashing.Hasher[K]
	unmixed          bool
	layout           paged.Doubling
	bins             bins
	tagMask, refMask word
	entries          entries.Pool[K, V, struct{}]
	rare             [2]rareSet
	stash            []entries.Ref // also the overflow area

	source     hashing.Source[K]
	room       int // entries that fit before the table grows
	tombstones int // in both halves
	stashLimit int // stashSize, or more once rehashing has failed to empty the stash
	walkLength int // as configured
	dancer     dancer

	// The current phase.
	phases   int // those before it, whose parity selects its half of each bin
	ranks    ranks
	vertices uint32 // bins when it began, by which the ranks are indexed
	rebuilt  uint32 // bins whose old half has been emptied
	owed     uint32 // bins that inserts have called for and the rebuild has yet to empty

	kicked                           int // kickouts in the operation under way
	kickouts, mostKickouts, rehashes int
}

// This instantiation also lets other packages inline what Map calls in internal.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// Stats describes a [Map].
type Stats struct {
	Len          int // entries
	Bins         int // bins of eight slots (n in the paper)
	WalkLength   int // the limit in force
	Kickouts     int // times that an entry was sent to its other bin to make room
	MostKickouts int // by one operation, or for one entry in a rehash
	Volunteers   int // walks that ended in a secondary slot
	Retries      int // walks that found that slot taken and were abandoned
	Fallbacks    int // times that every walk failed, so that a search took over
	Stashed      int // entries outside the bins
	Phases       int // gradual rebuilds completed
	Rehashes     int // hash functions drawn after the first
	Bytes        int // memory held, without what keys and values point to
}

// hash returns the canonical hash of key under h, with no call if key is an integer.
func (t *table[K, V]) hash(h *hashing.Hasher[K], key K) (hash uint64) {
	inline.Do1(func() {
		switch {
		case h.Inline():
			hash = h.HashInline(key)
		case t.unmixed:
			hash = h.Unmixed(key)
		default:
			hash = h.Hash(key)
		}
		hash = entries.Canonical(hash)
	})
	return hash
}

// hashKept is hash for a key that m holds or is to hold.
func (t *table[K, V]) hashKept(h *hashing.Hasher[K], key K) (hash uint64) {
	inline.Do3(func() {
		switch {
		case !h.Copies():
			hash = t.hash(h, key)
		case t.unmixed:
			hash = entries.Canonical(h.UnmixedKept(key))
		default:
			hash = entries.Canonical(h.HashKept(key))
		}
	})
	return hash
}

// table returns m's table, or nil if m is nil or the zero value.
func (m *Map[K, V]) table() *table[K, V] {
	if m == nil {
		return nil
	}
	return m.t
}

// writable returns m's table, which a constructor must have made.
func (m *Map[K, V]) writable() *table[K, V] {
	if m.table() == nil {
		panic(encode.ZeroTableWrite + "orient.New")
	}
	return m.t
}

// Lookup returns the value of key. It reads two bins, the stash, and as a rule
// only the entry that it returns.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	t := m.table()
	if t == nil {
		return value, false
	}
	hash := t.hash(&t.hasher, key)
	tag := tagOf(hash) & t.tagMask
	w := t.bins.primary.At(t.layout.Index(uint32(hash >> 32))).nearest(tag)
	if w&t.tagMask != 0 {
		w = t.bins.primary.At(t.layout.Index(uint32(hash))).nearest(tag)
	}
	if w&t.tagMask == 0 {
		if e := t.entries.At(t.ref(w)); e.Key == key {
			return e.Value, true
		}
	} else if !t.mayBeRare(hash) {
		return value, false
	}
	if r, _ := t.find(key, hash); r != 0 {
		return t.entries.At(r).Value, true
	}
	return value, false
}

// Insert sets the value of key and returns what it held. While the keys are
// viable it makes at most WalkLength kickouts, and takes constant amortized time.
// Otherwise it may rehash, in linear time. When entries and deleted keys together
// exceed the capacity, it also rebuilds 16 bins, which costs several Inserts.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	t := m.writable()
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	hash := t.hashKept(&t.hasher, key)

	// One reading of the two bins nearly always rules out the key and its tombstone.
	u, v := t.ends(hash)
	a, b := t.bins.primary.At(int(u)), t.bins.primary.At(int(v))
	x, y := t.ranks.pair(u, v)
	fetch(x, y)
	tag, rare := tagOf(hash), t.mayBeRare(hash)
	if rare || a.has(tag, t.tagMask) || b.has(tag, t.tagMask) {
		if r, _ := t.find(key, hash); r != 0 {
			e := t.entries.At(r)
			old, e.Key, e.Value = e.Value, key, value
			return old, true
		}
	}
	mayReturn := rare || hasTombstone(a.half(t.phases)) || hasTombstone(b.half(t.phases))

	if nan.Is(key) {
		t.entries.NaNs.Add(key, value)
		return old, false
	}
	t.kicked = 0
	if !mayReturn || !t.revive(key, value, hash) {
		r, _ := t.entries.Add(key, value, hash)
		if t.layout.Growing() || !t.placeLone(t.word(r, hash), u, v, x, y) {
			t.place(r, hash)
		}
		if t.entries.Live()+t.tombstones > t.room {
			t.owed += binsPerInsert
		}
	}
	if t.owed > 0 || t.growing() {
		t.maintain()
	}
	if t.outOfRefs() {
		t.growAtOnce()
	}
	if len(t.stash) > t.stashLimit {
		t.limitStash()
	}
	return old, false
}

// Delete removes key and returns what it held. It makes at most WalkLength
// kickouts, and none unless the table is growing or a rebuild is behind.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	t := m.table()
	if t == nil {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	r, w := t.find(key, t.hash(&t.hasher, key))
	if r == 0 {
		return old, false
	}
	old = t.entries.Retire(r)
	t.remove(r, w)
	t.kicked = 0
	if t.owed > 0 || t.growing() {
		t.maintain()
	}
	return old, true
}

// Len returns the number of entries, in constant time.
func (m *Map[K, V]) Len() int {
	t := m.table()
	if t == nil {
		return 0
	}
	return t.entries.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary]. It takes time in
// proportion to the most entries held since the last Clear, tombstones included.
// Changes in the loop body cost it nothing, since no entry ever moves in memory.
// The first entries are a fair sample, so a cache may evict them.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if t := m.table(); t != nil {
			t.entries.All(yield)
		}
	}
}

// Clear removes every entry and keeps the storage, in time proportional to it.
func (m *Map[K, V]) Clear() {
	t := m.table()
	if t == nil {
		return
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	t.entries.Clear()
	t.emptyBins()
	t.stashLimit = stashSize
}

// Clone returns a copy of m, in linear time. Keys and values are copied by
// assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	t := m.table()
	if t == nil {
		return New[K, V](0)
	}
	c := new(*t)
	c.bins = bins{t.bins.primary.Clone(), t.bins.rare.clone()}
	c.entries, c.ranks.nodes = t.entries.Clone(), t.ranks.nodes.Clone()
	c.stash = append(make([]entries.Ref, 0, cap(t.stash)), t.stash...)
	return &Map[K, V]{t: c}
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	t := m.table()
	if t == nil {
		return Stats{}
	}
	return Stats{
		Len:          m.Len(),
		Bins:         t.layout.Size(),
		WalkLength:   t.dancer.length,
		Kickouts:     t.kickouts,
		MostKickouts: t.mostKickouts,
		Volunteers:   t.dancer.volunteers,
		Retries:      t.dancer.retries,
		Fallbacks:    t.dancer.fallbacks,
		Stashed:      len(t.stash),
		Phases:       t.phases,
		Rehashes:     t.rehashes,
		Bytes: int(unsafe.Sizeof(*t)) + t.bins.primary.Bytes() + t.bins.rare.bytes() + t.ranks.nodes.Bytes() +
			t.entries.Bytes() + cap(t.stash)*int(unsafe.Sizeof(entries.Ref(0))),
	}
}
