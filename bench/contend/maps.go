// Package contend measures maps that many goroutines use at once.
package contend

import (
	"hash/maphash"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/aviary/aviary/concurrent"
)

// An Op is what to do with a key.
type Op uint8

const (
	Lookup Op = iota
	Insert
	Delete
)

// A Map runs many operations per call, so that each goes through a concrete type.
type Map[K comparable] interface {
	// Do does ops[i] with keys[i], and returns the number of lookups that found a
	// value. Inserts store the values after the given one, so none is zero and none
	// leaves an entry as it was.
	Do(keys []K, ops []Op, value uint64) (found int)

	// Count loops over the entries.
	Count() int
}

// Names names the contenders, in the order of New. The first is the baseline.
var Names = []string{"xsync", "concurrent", "sync.Map", "sharded"}

// New returns an empty map of a contender, with a capacity if it takes one.
func New[K comparable](contender, capacity int) Map[K] {
	switch contender {
	case 0:
		return xsyncMap[K]{xsync.NewMap[K, uint64](xsync.WithPresize(capacity))}
	case 1:
		return concurrentMap[K]{concurrent.New[K, uint64](capacity)}
	case 2:
		return new(syncMap[K])
	}
	m := &shardedMap[K]{seed: maphash.MakeSeed()}
	for i := range m.shards {
		m.shards[i].m = make(map[K]uint64, capacity/len(m.shards))
	}
	return m
}

// The compiler inlines a library's helpers into its generic code only where that is
// instantiated by a package that imports the library, as a user's would.
var _, _ = New[uint64], New[string]

// one returns 1 if value is not zero.
func one(value uint64) int { return int((value | -value) >> 63) }

type concurrentMap[K comparable] struct{ m *concurrent.Map[K, uint64] }

func (c concurrentMap[K]) Do(keys []K, ops []Op, value uint64) (found int) {
	for i, op := range ops[:len(keys)] {
		switch op {
		case Lookup:
			v, _ := c.m.Lookup(keys[i])
			found += one(v)
		case Insert:
			c.m.Insert(keys[i], value+uint64(i)+1)
		case Delete:
			c.m.Delete(keys[i])
		}
	}
	return found
}

func (c concurrentMap[K]) Count() (n int) {
	for _, v := range c.m.All() {
		n += one(v)
	}
	return n
}

type xsyncMap[K comparable] struct{ m *xsync.Map[K, uint64] }

func (c xsyncMap[K]) Do(keys []K, ops []Op, value uint64) (found int) {
	for i, op := range ops[:len(keys)] {
		switch op {
		case Lookup:
			v, _ := c.m.Load(keys[i])
			found += one(v)
		case Insert:
			c.m.Store(keys[i], value+uint64(i)+1)
		case Delete:
			c.m.Delete(keys[i])
		}
	}
	return found
}

func (c xsyncMap[K]) Count() (n int) {
	for _, v := range c.m.Range {
		n += one(v)
	}
	return n
}

type syncMap[K comparable] struct{ m sync.Map }

func (c *syncMap[K]) Do(keys []K, ops []Op, value uint64) (found int) {
	for i, op := range ops[:len(keys)] {
		switch op {
		case Lookup:
			if v, ok := c.m.Load(keys[i]); ok {
				found += one(v.(uint64))
			}
		case Insert:
			c.m.Store(keys[i], value+uint64(i)+1)
		case Delete:
			c.m.Delete(keys[i])
		}
	}
	return found
}

func (c *syncMap[K]) Count() (n int) {
	for _, v := range c.m.Range {
		n += one(v.(uint64))
	}
	return n
}

// A shardedMap is built-in maps behind locks, each on a cache line of its own.
type shardedMap[K comparable] struct {
	seed   maphash.Seed
	_      [48]byte
	shards [64]struct {
		sync.RWMutex
		m map[K]uint64
		_ [32]byte
	}
}

func (c *shardedMap[K]) Do(keys []K, ops []Op, value uint64) (found int) {
	for i, op := range ops[:len(keys)] {
		switch s := &c.shards[maphash.Comparable(c.seed, keys[i])%uint64(len(c.shards))]; op {
		case Lookup:
			s.RLock()
			found += one(s.m[keys[i]])
			s.RUnlock()
		case Insert:
			s.Lock()
			s.m[keys[i]] = value + uint64(i) + 1
			s.Unlock()
		case Delete:
			s.Lock()
			delete(s.m, keys[i])
			s.Unlock()
		}
	}
	return found
}

func (c *shardedMap[K]) Count() (n int) {
	for i := range c.shards {
		s := &c.shards[i]
		s.RLock()
		for _, v := range s.m {
			n += one(v)
		}
		s.RUnlock()
	}
	return n
}
