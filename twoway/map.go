package twoway

import (
	"iter"
	"runtime"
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
// Like a built-in map, a Map is a reference: a copy of it shares its entries.
type Map[K comparable, V any] struct {
	_ [0]func() // Maps are not comparable
	t *table[K, V]
}

type table[K comparable, V any] struct {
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
func (t *table[K, V]) hash(key K) (hash uint64) {
	inline.Do1(func() {
		if t.hasher.Inline() {
			hash = t.hasher.HashInline(key)
		} else {
			hash = t.hasher.Hash(key)
		}
		hash = entries.Canonical(hash)
	})
	return hash
}

// hashKept is hash for a key that m is to hold.
func (t *table[K, V]) hashKept(key K) (hash uint64) {
	inline.Do3(func() {
		if t.hasher.Copies() {
			hash = entries.Canonical(t.hasher.HashKept(key))
		} else {
			hash = t.hash(key)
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
		panic(encode.ZeroTableWrite + "twoway.New")
	}
	return m.t
}

// Lookup returns the value of key. It reads two chains at most.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	t := m.table()
	if t == nil {
		return value, false
	}
	hash := t.hash(key)

	// This is find, spelled out and reading the second chain only if need be:
	// most keys are in their first.
	want := mark(hash)
	for r := t.chains.At(t.layout.Index(first.of(hash))).search(want); r != 0; {
		e := t.nodes.At(r)
		if e.Holds(key, hash) {
			return e.Value, true
		}
		r = e.Extra.next
	}
	for r := t.chains.At(t.layout.Index(second.of(hash))).search(want); r != 0; {
		e := t.nodes.At(r)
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
	t := m.writable()
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	hash := t.hashKept(key)
	u, v := t.layout.Index(first.of(hash)), t.layout.Index(second.of(hash))
	a, b := t.chains.At(u), t.chains.At(v)
	arc := t.arcs.At(u)
	runtime.KeepAlive(*arc) // a new key needs it, so let its cache miss overlap the others
	if want := mark(hash); a.search(want)|b.search(want) != 0 {
		if _, e := t.find(key, hash); e != nil {
			old, e.Key, e.Value = e.Value, key, value
			return old, true
		}
	}
	if nan.Is(key) {
		t.nodes.NaNs.Add(key, value)
		return old, false
	}
	if t.nodes.Live() >= t.room && t.layout.Start() {
		t.room *= 2
	}
	r, e := t.nodes.Add(key, value, hash)
	t.push(a, r, e)
	if !t.queue.idle() || t.layout.Growing() {
		t.enqueue(r, first)
		t.work(t.stepLimit)
		return old, false
	}

	// The request would be the first to leave the queue, so take its first step here.
	// Most join two roots, and need no other.
	if now := t.stage.clock.Now(); a.stamp != now && b.stamp != now && u != v {
		a.stamp, *arc = now, r
		t.countArc()
	} else {
		t.begin(r, hash, first)
	}
	t.steps++
	if t.queue.current.node != 0 || t.refresh.owed != 0 {
		t.work(t.stepLimit - 1)
	}
	return old, false
}

// Delete removes key and returns what it held. It costs as much as Insert.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	t := m.table()
	if t == nil {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(t.check)
	}
	r, e := t.find(key, t.hash(key))
	if e == nil {
		return old, false
	}
	t.unlink(t.home(e), r)
	old = t.nodes.Retire(r)
	t.release(r)
	t.refresh.owed = min(t.refresh.owed+1, t.nodes.Top())
	t.work(t.stepLimit)
	return old, true
}

// Len returns the number of entries, in constant time.
func (m *Map[K, V]) Len() int {
	t := m.table()
	if t == nil {
		return 0
	}
	return t.nodes.Len()
}

// All yields every entry, by the rules of [aviary.Dictionary]. It takes time in
// proportion to the most entries held since the last Clear. Changes in the loop
// body cost it nothing, since no entry ever moves in memory. The first
// entries are a fair sample, so a cache may evict them.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		if t := m.table(); t != nil {
			t.nodes.All(yield)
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
	t.chains.Clear()
	t.nodes.Clear()
	t.stage.arcs = 0
	t.queue, t.refresh, t.lengths = queue{}, refresh{}, lengths{}
}

// Clone returns a copy of m, in linear time. Keys and values are copied by
// assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	t := m.table()
	if t == nil {
		return New[K, V](0)
	}
	c := new(*t)
	c.chains, c.nodes, c.arcs = t.chains.Clone(), t.nodes.Clone(), t.arcs.Clone()
	return &Map[K, V]{t: c}
}

// Stats describes m. It takes constant time, unless a chain has 63 entries or
// more and must be sought.
func (m *Map[K, V]) Stats() Stats {
	t := m.table()
	if t == nil {
		return Stats{}
	}
	return Stats{
		Len:          m.Len(),
		Chains:       t.layout.Size(),
		LongestChain: t.longestChain(),
		QueueLength:  t.queue.length(),
		StageLength:  t.stage.length,
		Stages:       t.stages,
		Steps:        t.steps,
		Moves:        t.moves,
		Skipped:      t.skipped,
		Bytes:        int(unsafe.Sizeof(*t)) + t.chains.Bytes() + t.arcs.Bytes() + t.nodes.Bytes(),
	}
}
