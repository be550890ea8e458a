package twoway

import (
	"iter"
	"runtime"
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

// A Map is a hash table of chains, in which each key lies in one of two. It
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
	hasher hashing.Hasher[K]
	layout paged.Doubling
	chains paged.Array[chain]
	nodes  entries.Pool[K, V, node]
	arcs   paged.Array[entries.Ref] // by chain, the node whose arc leaves it (X[u] in the paper)
	room   int                      // entries that fit before the table grows

	stageFraction float64
	stepLimit     int
	splitRate     int   // chains that one operation splits
	shortChain    uint8 // the length up to which keys of finished stages are left alone

	stage   stage
	queue   queue
	refresh refresh
	lengths lengths

	steps, moves, stages, skipped int
}

// This instantiation also lets other packages inline what Map calls in internal.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// Stats describes a [Map].
type Stats struct {
	Len          int // entries (s in the paper)
	Chains       int // chains (n), counting those that growth has yet to make
	LongestChain int // entries in the longest; a Lookup reads two chains at most
	QueueLength  int // requests that are waiting or under way
	StageLength  int // arcs that complete a stage (m)
	Stages       int // stages completed
	Steps        int // steps of reassignment taken
	Moves        int // steps that moved a key to its other chain
	Skipped      int // keys left where they were because the queue was full
	Bytes        int // memory held, without what keys and values point to
}

// hash returns the canonical hash of key, with no call if that is an integer.
func (m *Map[K, V]) hash(key K) (hash uint64) {
	inline.Do1(func() {
		if m.hasher.Inline() {
			hash = m.hasher.HashInline(key)
		} else {
			hash = m.hasher.Hash(key)
		}
		hash = entries.Canonical(hash)
	})
	return hash
}

// hashKept is hash for a key that m is to hold.
func (m *Map[K, V]) hashKept(key K) (hash uint64) {
	inline.Do3(func() {
		if m.hasher.Copies() {
			hash = entries.Canonical(m.hasher.HashKept(key))
		} else {
			hash = m.hash(key)
		}
	})
	return hash
}

// unmade reports whether m is nil or the zero value.
func (m *Map[K, V]) unmade() bool { return m == nil || m.IsZero() }

// own begins every write.
func (m *Map[K, V]) own() {
	if m.unmade() {
		panic(encode.Unmade + "twoway.New")
	}
	encode.Bind(&m.encoders, m)
}

// Lookup returns the value of key. It reads two chains at most.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if m.unmade() {
		return value, false
	}
	hash := m.hash(key)

	// This is find, spelled out and reading the second chain only if need be:
	// most keys are in their first.
	want := mark(hash)
	for r := m.chains.At(m.layout.Index(first.of(hash))).search(want); r != 0; {
		e := m.nodes.At(r)
		if e.Holds(key, hash) {
			return e.Value, true
		}
		r = e.Extra.next
	}
	for r := m.chains.At(m.layout.Index(second.of(hash))).search(want); r != 0; {
		e := m.nodes.At(r)
		if e.Holds(key, hash) {
			return e.Value, true
		}
		r = e.Extra.next
	}
	return value, false
}

// Insert sets the value of key and returns what it held. It costs a Lookup and at
// most StepsPerInsert steps; while the table grows, it also splits a few chains.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	hash := m.hashKept(key)
	u, v := m.layout.Index(first.of(hash)), m.layout.Index(second.of(hash))
	a, b := m.chains.At(u), m.chains.At(v)
	arc := m.arcs.At(u)
	runtime.KeepAlive(*arc) // a new key needs it, so let its cache miss overlap the others
	if want := mark(hash); a.search(want)|b.search(want) != 0 {
		if _, e := m.find(key, hash); e != nil {
			old, e.Key, e.Value = e.Value, key, value
			return old, true
		}
	}
	if nan.Is(key) {
		m.nodes.NaNs.Add(key, value)
		return old, false
	}
	if m.nodes.Live() >= m.room && m.layout.Start() {
		m.room *= 2
	}
	r, e := m.nodes.Add(key, value, hash)
	m.push(a, r, e)
	if !m.queue.idle() || m.layout.Growing() {
		m.enqueue(r, first)
		m.work(m.stepLimit)
		return old, false
	}

	// The request would be the first to leave the queue, so take its first step here.
	// Most join two roots, and need no other.
	if now := m.stage.clock.Now(); a.stamp != now && b.stamp != now && u != v {
		a.stamp, *arc = now, r
		m.countArc()
	} else {
		m.begin(r, hash, first)
	}
	m.steps++
	if m.queue.current.node != 0 || m.refresh.owed != 0 {
		m.work(m.stepLimit - 1)
	}
	return old, false
}

// Delete removes key and returns what it held. It costs as much as Insert.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	if m.unmade() {
		return old, false
	}
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	r, e := m.find(key, m.hash(key))
	if e == nil {
		return old, false
	}
	m.unlink(m.home(e), r)
	old = m.nodes.Retire(r)
	m.release(r)
	m.refresh.owed = min(m.refresh.owed+1, m.nodes.Top())
	m.work(m.stepLimit)
	return old, true
}

// Len returns the number of entries, in constant time.
func (m *Map[K, V]) Len() int {
	if m.unmade() {
		return 0
	}
	return m.nodes.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary]. It takes time in
// proportion to the most entries held since the last Clear. Changes in the loop
// body cost it nothing, since no entry ever moves in memory. The first
// entries are a fair sample, so a cache may evict them.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if m != nil {
			m.nodes.All(yield)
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
	m.chains.Clear()
	m.nodes.Clear()
	m.stage.arcs = 0
	m.queue, m.refresh, m.lengths = queue{}, refresh{}, lengths{}
}

// Clone returns a copy of m, in linear time. Keys and values are copied by
// assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if m.unmade() {
		return New[K, V](0)
	}
	c := &Map[K, V]{state: m.state}
	c.chains, c.nodes, c.arcs = m.chains.Clone(), m.nodes.Clone(), m.arcs.Clone()
	encode.Bind(&c.encoders, c)
	return c
}

// Stats describes m. It takes constant time, unless a chain has 63 entries or
// more and must be sought.
func (m *Map[K, V]) Stats() Stats {
	if m.unmade() {
		return Stats{}
	}
	return Stats{
		Len:          m.Len(),
		Chains:       m.layout.Size(),
		LongestChain: m.longestChain(),
		QueueLength:  m.queue.length(),
		StageLength:  m.stage.length,
		Stages:       m.stages,
		Steps:        m.steps,
		Moves:        m.moves,
		Skipped:      m.skipped,
		Bytes:        int(unsafe.Sizeof(*m)) + m.chains.Bytes() + m.arcs.Bytes() + m.nodes.Bytes(),
	}
}
