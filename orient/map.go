package orient

import (
	"iter"
	"sync"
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
type Map[K comparable, V any] struct {
	_ [0]sync.Mutex // so that go vet reports a copy
	encoders[K, V]
	state[K, V]
}

// state is the part of a Map that Clone copies.
type state[K comparable, V any] struct {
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
func (m *Map[K, V]) hash(h *hashing.Hasher[K], key K) (hash uint64) {
	inline.Do1(func() {
		switch {
		case h.Inline():
			hash = h.HashInline(key)
		case m.unmixed:
			hash = h.Unmixed(key)
		default:
			hash = h.Hash(key)
		}
		hash = entries.Canonical(hash)
	})
	return hash
}

// hashKept is hash for a key that m holds or is to hold.
func (m *Map[K, V]) hashKept(h *hashing.Hasher[K], key K) (hash uint64) {
	inline.Do3(func() {
		switch {
		case !h.Copies():
			hash = m.hash(h, key)
		case m.unmixed:
			hash = entries.Canonical(h.UnmixedKept(key))
		default:
			hash = entries.Canonical(h.HashKept(key))
		}
	})
	return hash
}

// unmade reports whether m is nil or the zero value.
func (m *Map[K, V]) unmade() bool { return m == nil || m.IsZero() }

// own begins every write.
func (m *Map[K, V]) own() {
	if m.unmade() {
		panic(encode.Unmade + "orient.New")
	}
	encode.Bind(&m.encoders, m)
}

// Lookup returns the value of key. It reads two bins, the stash, and as a rule
// only the entry that it returns.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if m.unmade() {
		return value, false
	}
	hash := m.hash(&m.hasher, key)
	tag := tagOf(hash) & m.tagMask
	w := m.bins.primary.At(m.layout.Index(uint32(hash >> 32))).nearest(tag)
	if w&m.tagMask != 0 {
		w = m.bins.primary.At(m.layout.Index(uint32(hash))).nearest(tag)
	}
	if w&m.tagMask == 0 {
		if e := m.entries.At(m.ref(w)); e.Key == key {
			return e.Value, true
		}
	} else if !m.mayBeRare(hash) {
		return value, false
	}
	if r, _ := m.find(key, hash); r != 0 {
		return m.entries.At(r).Value, true
	}
	return value, false
}

// Insert sets the value of key and returns what it held. While the keys are
// viable it makes at most WalkLength kickouts, and takes constant amortized time.
// Otherwise it may rehash, in linear time. When entries and deleted keys together
// exceed the capacity, it also rebuilds 16 bins, which costs several Inserts.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	hash := m.hashKept(&m.hasher, key)

	// One reading of the two bins nearly always rules out the key and its tombstone.
	u, v := m.ends(hash)
	a, b := m.bins.primary.At(int(u)), m.bins.primary.At(int(v))
	x, y := m.ranks.pair(u, v)
	fetch(x, y)
	tag, rare := tagOf(hash), m.mayBeRare(hash)
	if rare || a.has(tag, m.tagMask) || b.has(tag, m.tagMask) {
		if r, _ := m.find(key, hash); r != 0 {
			e := m.entries.At(r)
			old, e.Key, e.Value = e.Value, key, value
			return old, true
		}
	}
	mayReturn := rare || hasTombstone(a.half(m.phases)) || hasTombstone(b.half(m.phases))

	if nan.Is(key) {
		m.entries.NaNs.Add(key, value)
		return old, false
	}
	m.kicked = 0
	if !mayReturn || !m.revive(key, value, hash) {
		r, _ := m.entries.Add(key, value, hash)
		if m.layout.Growing() || !m.placeLone(m.word(r, hash), u, v, x, y) {
			m.place(r, hash)
		}
		if m.entries.Live()+m.tombstones > m.room {
			m.owed += binsPerInsert
		}
	}
	if m.owed > 0 || m.growing() {
		m.maintain()
	}
	if m.outOfRefs() {
		m.growAtOnce()
	}
	if len(m.stash) > m.stashLimit {
		m.limitStash()
	}
	return old, false
}

// Delete removes key and returns what it held. It makes at most WalkLength
// kickouts, and none unless the table is growing or a rebuild is behind.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	if m.unmade() {
		return old, false
	}
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	r, w := m.find(key, m.hash(&m.hasher, key))
	if r == 0 {
		return old, false
	}
	old = m.entries.Retire(r)
	m.remove(r, w)
	m.kicked = 0
	if m.owed > 0 || m.growing() {
		m.maintain()
	}
	return old, true
}

// Len returns the number of entries, in constant time.
func (m *Map[K, V]) Len() int {
	if m.unmade() {
		return 0
	}
	return m.entries.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary]. It takes time in
// proportion to the most entries held since the last Clear, tombstones included.
// Changes in the loop body cost it nothing, since no entry ever moves in memory.
// The first entries are a fair sample, so a cache may evict them.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if m != nil {
			m.entries.All(yield)
		}
	}
}

// Clear removes every entry and keeps the storage, in time proportional to it.
func (m *Map[K, V]) Clear() {
	if m.unmade() {
		return
	}
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.entries.Clear()
	m.emptyBins()
	m.stashLimit = stashSize
}

// Clone returns a copy of m, in linear time. Keys and values are copied by
// assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if m.unmade() {
		return New[K, V](0)
	}
	c := &Map[K, V]{state: m.state}
	c.bins = bins{m.bins.primary.Clone(), m.bins.rare.clone()}
	c.entries, c.ranks.nodes = m.entries.Clone(), m.ranks.nodes.Clone()
	c.stash = append(make([]entries.Ref, 0, cap(m.stash)), m.stash...)
	encode.Bind(&c.encoders, c)
	return c
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	if m.unmade() {
		return Stats{}
	}
	return Stats{
		Len:          m.Len(),
		Bins:         m.layout.Size(),
		WalkLength:   m.dancer.length,
		Kickouts:     m.kickouts,
		MostKickouts: m.mostKickouts,
		Volunteers:   m.dancer.volunteers,
		Retries:      m.dancer.retries,
		Fallbacks:    m.dancer.fallbacks,
		Stashed:      len(m.stash),
		Phases:       m.phases,
		Rehashes:     m.rehashes,
		Bytes: int(unsafe.Sizeof(*m)) + m.bins.primary.Bytes() + m.bins.rare.bytes() + m.ranks.nodes.Bytes() +
			m.entries.Bytes() + cap(m.stash)*int(unsafe.Sizeof(entries.Ref(0))),
	}
}
