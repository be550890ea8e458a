package backyard

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/tables/deamortized"
)

// A Map is a dictionary that takes little more space than its keys and values,
// and whose every Insert, Lookup and Delete does a bounded amount of work. Make
// one with [New] or [NewWith].
//
// The zero value and a nil pointer read as empty, and Insert on one panics.
type Map[K comparable, V any] struct {
	encoders[K, V]

	bins  bins[K, V]
	yard  yard[K, V]
	nans  nan.List[K, V]
	loops loops.Set
}

// This instantiation also makes the compiler export the bodies of the internal
// packages' helpers, so that they are inlined where users instantiate Map.
var _ aviary.Dictionary[int, int] = (*Map[int, int])(nil)

// New returns an empty Map with room for n entries, in time proportional to n.
// Like make, it treats a negative or excessive n as 0.
func New[K comparable, V any](n int) *Map[K, V] {
	m, _ := NewWith[K, V](Config[K]{Capacity: capacity.Hint(n, entryBytes[K, V]())})
	return m
}

// NewWith returns an empty Map, or an error that names each field of c that is
// out of range. It takes time proportional to c.Capacity.
func NewWith[K comparable, V any](c Config[K]) (*Map[K, V], error) {
	m := new(Map[K, V])
	if err := m.init(c); err != nil {
		return nil, err
	}
	return m, nil
}

// init makes a zero m ready for use.
func (m *Map[K, V]) init(c Config[K]) error {
	c, err := c.settle(entryBytes[K, V]())
	if err != nil {
		return err
	}
	source := hashing.NewSource(c.Seed, c.Hash)
	room := max(c.Capacity, int(float64(c.bins()*c.BinSize)*c.load()), 1)
	m.bins = makeBins[K, V](c.bins(), c.BinSize, c.BinChoices, c.PerfectBins)
	m.yard = makeYard[K, V](source.Draw(0), c.overflow(), room, c.MovesPerInsert)
	m.yard.Loops = &m.loops
	encode.Bind(&m.encoders, m)
	return nil
}

// unmade reports whether m is nil or the zero value.
func (m *Map[K, V]) unmade() bool { return m == nil || m.IsZero() }

// own begins every write.
func (m *Map[K, V]) own() {
	if m.unmade() {
		panic(encode.Unmade + "backyard.New")
	}
	encode.Bind(&m.encoders, m)
}

// Lookup returns the value of key. It probes the key's bins and, unless the
// backyard is empty, two cells there and at most four places in its queue.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if m.unmade() {
		return value, false
	}
	var hash uint64
	if h := &m.yard.Hasher; h.Inline() {
		hash = h.HashInline(key)
	} else {
		hash = h.Hash(key)
	}
	// The first slot whose tag matches settles nearly every lookup.
	if b := &m.bins; b.plain {
		tag, hashes := tags.PatternOf(uint8(hash)), binHashes(hash)
		bin := b.index.Index(hashes.first())
		s := b.tags.Unchecked(bin).matchPattern(tag)
		if s == 0 {
			bin = b.index.Index(hashes.rest().first())
			s = b.tags.Unchecked(bin).matchPattern(tag)
		}
		if s == 0 {
			return m.lookupInYard(key, hash)
		}
		if e := b.entries.Unchecked(bin*groupSlots + s.first()); e.Key == key {
			return e.Value, true
		}
	}
	return m.lookup(key, hash)
}

func (m *Map[K, V]) lookup(key K, hash uint64) (value V, ok bool) {
	if e, _, _ := m.bins.find(key, hash); e != nil {
		return e.Value, true
	}
	return m.lookupInYard(key, hash)
}

func (m *Map[K, V]) lookupInYard(key K, hash uint64) (value V, ok bool) {
	if m.yard.Len() != 0 {
		if e := m.yard.Find(key, hash); e != nil {
			return e.Value, true
		}
	}
	return value, false
}

// Insert sets the value of key and returns what it held. Beyond a Lookup, it
// makes at most Config.MovesPerInsert moves. While the Map grows it also splits
// one bin and eight cells of the backyard, and may allocate one page.
func (m *Map[K, V]) Insert(key K, value V) (old V, replaced bool) {
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	var hash uint64
	if h := &m.yard.Hasher; h.Inline() {
		hash = h.HashInline(key)
	} else {
		hash = h.HashKept(key)
	}
	e := deamortized.Entry[K, V]{Key: key, Value: value}
	if m.bins.plain && m.yard.Len() == 0 && !m.yard.needsGrowth(m.bins.len, m.bins.index) && !nan.Is(key) {
		if m.bins.addPlainly(e, hash) {
			m.yard.mostMoves = max(m.yard.mostMoves, 1)
			return old, false
		}
	}
	found, _, _ := m.bins.find(key, hash)
	if found == nil && m.yard.Len() != 0 {
		found = m.yard.Find(key, hash)
	}
	if found != nil {
		old, found.Key, found.Value = found.Value, key, value
		return old, true
	}
	if nan.Is(key) {
		m.nans.Add(key, value)
		return old, false
	}
	m.yard.add(&m.bins, m.bins.len, m.bins.index, e, hash)
	return old, false
}

// Delete removes key and returns what it held. It probes the same places as
// Lookup, and moves no other entry.
func (m *Map[K, V]) Delete(key K) (old V, deleted bool) {
	if m.unmade() {
		return old, false
	}
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	hash := m.yard.Hasher.Hash(key)
	e, bin, slot := m.bins.find(key, hash)
	if e == nil {
		return m.yard.Delete(key, hash)
	}
	old = e.Value
	m.bins.vacate(bin, slot)
	m.bins.len--
	m.yard.Deletions++
	m.yard.vacancy()
	return old, true
}

// Len returns the number of entries, in constant time.
func (m *Map[K, V]) Len() int {
	if m.unmade() {
		return 0
	}
	return m.bins.len + m.yard.Len() + m.nans.Len()
}

// Clear removes every entry and keeps the storage for reuse. It takes time
// proportional to the capacity.
func (m *Map[K, V]) Clear() {
	if m.unmade() {
		return
	}
	m.own()
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	m.yard.Loops.Cleared()
	m.nans.Clear()
	m.bins.clear()
	m.yard.Clear()
}

// Clone returns a copy of m, in time proportional to the capacity. Keys and
// values are copied by assignment.
func (m *Map[K, V]) Clone() *Map[K, V] {
	if m.unmade() {
		return New[K, V](0)
	}
	c := &Map[K, V]{bins: m.bins.clone(), yard: m.yard.clone(), nans: m.nans}
	c.yard.Loops = &c.loops
	encode.Bind(&c.encoders, c)
	return c
}

// Stats describes a [Map]. The records and counts cover its whole life.
type Stats struct {
	Len      int  // entries
	Capacity int  // entries that fit before the bins next double
	Bins     int  // bins in the first level
	BinSize  int  // slots in each
	Cells    int  // cells in the backyard's two tables
	Growing  bool // whether a doubling is under way
	Backyard int  // entries outside the bins
	Queued   int  // those of them that are waiting for a cell
	Bytes    int  // memory held, without what keys and values point to

	MostMoves    int // most moves that one Insert has made, growth included
	LongestQueue int // most entries that have waited at once
	Redraws      int // new functions that perfect bins have taken

	// QueueOverflows counts the times that the queue had to grow, or that an
	// entry found all its places there taken. Such an entry joins a chain,
	// which lookups follow, so while this is 0 their probes are bounded.
	QueueOverflows int
}

// Stats describes m in constant time.
func (m *Map[K, V]) Stats() Stats {
	if m.unmade() {
		return Stats{}
	}
	y := m.yard.Stats()
	s := Stats{
		Len:            m.Len(),
		Capacity:       m.yard.room,
		Bins:           m.bins.index.Size(),
		BinSize:        m.bins.size,
		Cells:          y.Cells,
		Growing:        m.bins.index.Growing() || y.Growing,
		Backyard:       m.yard.Len(),
		Queued:         y.Queued,
		Bytes:          int(unsafe.Sizeof(*m)) + m.bins.bytes() + y.Bytes + m.nans.Bytes(),
		MostMoves:      m.yard.mostMoves,
		LongestQueue:   y.LongestQueue,
		QueueOverflows: y.QueueOverflows,
	}
	if m.bins.perfect != nil {
		s.Redraws = m.bins.perfect.redraws
	}
	return s
}

// check reports the first broken invariant.
func (m *Map[K, V]) check() error {
	var zero K
	b, stored := &m.bins, 0
	for bin := b.index.Skip(0); bin < b.index.Size(); bin = b.index.Skip(bin + 1) {
		taken := b.occupied(bin)
		stored += taken.count()
		for slot := range b.size {
			e := b.entry(bin, slot)
			if taken>>slot&1 == 0 {
				if e.Key != zero {
					return fmt.Errorf("key %v lingers in vacant slot %d of bin %d", e.Key, slot, bin)
				}
				continue
			}
			hash := m.yard.Hasher.Hash(e.Key)
			if found, _, _ := b.find(e.Key, hash); found != e || m.yard.Find(e.Key, hash) != nil {
				return fmt.Errorf("key %v in bin %d is not found there alone", e.Key, bin)
			}
			if b.perfect != nil && b.holder(bin, hash).count() != 1 {
				return fmt.Errorf("key %v shares its code in bin %d", e.Key, bin)
			}
		}
	}
	if stored != b.len {
		return fmt.Errorf("%d entries are in bins and %d counted", stored, b.len)
	}
	return m.yard.Check()
}
