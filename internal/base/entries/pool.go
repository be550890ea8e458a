// Package entries stores the keys and values of a table whose own slots hold
// only 32-bit references to them.
//
// An entry stays where it is however the table moves its references. So a loop
// over the entries keeps no record of changes, and never copies a key.
//
// An entry is live from Add until Retire, which wipes its key and value but keeps
// its hash for a table that cannot forget the reference yet. Free then offers
// its place to a later Add.
package entries

import (
	"math"
	"math/bits"

	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/base/nan"
	"github.com/aviary/aviary/internal/base/paged"
)

// A Ref names an entry. They count from 1, so zeroed memory refers to nothing.
type Ref uint32

// An Entry is a key, its value and its hash, and an X for the table's own use.
type Entry[K comparable, V, X any] struct {
	Extra X // first, since an empty last field would be padded
	Value V
	Key   K
	hash  uint64 // odd if live; in a free entry, twice the Ref of the next
}

// Canonical returns hash as an entry keeps it. A table must place keys by this.
func Canonical(hash uint64) uint64 { return hash | 1 }

// Hash returns the canonical hash of a live or retired entry.
func (e *Entry[K, V, X]) Hash() uint64 { return Canonical(e.hash) }

// Rehash replaces the hash of a live entry.
func (e *Entry[K, V, X]) Rehash(hash uint64) { e.hash = Canonical(hash) }

// Live reports whether e holds a key.
func (e *Entry[K, V, X]) Live() bool { return e.hash&1 != 0 }

// Holds reports whether e is live and holds key, whose canonical hash is given.
func (e *Entry[K, V, X]) Holds(key K, hash uint64) bool { return e.hash == hash && e.Key == key }

// A Pool is a set of entries. The zero value is empty.
type Pool[K comparable, V, X any] struct {
	array   paged.Array[Entry[K, V, X]]
	top     Ref
	reached Ref // the top up to which Add need not call extend
	free    Ref
	live    int
	clears  int    // tells a loop that its entries are gone
	retired uint64 // calls of Retire, which move the start of a loop

	// NaNs holds the entries that no table could find. Len and All include them.
	NaNs nan.List[K, V]
}

// Make returns a pool that allocates nothing until n entries are in use at once.
func Make[K comparable, V, X any](n int) Pool[K, V, X] {
	return Pool[K, V, X]{array: paged.Make[Entry[K, V, X]](n)}
}

// At returns the address of an entry, which is good until the next Add.
func (p *Pool[K, V, X]) At(r Ref) *Entry[K, V, X] { return p.array.At(int(r - 1)) }

// Top returns the highest Ref given out since the pool was made or cleared.
func (p *Pool[K, V, X]) Top() Ref { return p.top }

// Live returns the number of live entries.
func (p *Pool[K, V, X]) Live() int { return p.live }

// Len returns the number of entries that All would yield.
func (p *Pool[K, V, X]) Len() int { return p.live + p.NaNs.Len() }

// Add returns a new live entry with a zero Extra. It allocates one page at most.
func (p *Pool[K, V, X]) Add(key K, value V, hash uint64) (r Ref, e *Entry[K, V, X]) {
	inline.Do1(func() {
		r = p.free
		if r == 0 {
			if p.top == p.reached {
				p.extend()
			}
			p.top++
			r = p.top
		}
		e = p.At(r)
		p.free = Ref(e.hash >> 1) // zero in an entry that has never been used
		e.Key, e.Value, e.hash = key, value, Canonical(hash)
		p.live++
	})
	return r, e
}

// pageEnd is the number of entries at the end of a page for each of which Add calls
// Reach. Reach uses the last few of those calls to prepare the next page in steps.
const pageEnd = 32

// extend provides the entry after the top one.
func (p *Pool[K, V, X]) extend() {
	if p.top == math.MaxInt32 {
		panic("aviary: the dictionary has as many entries as 31 bits can count")
	}
	// Entries are most of a table's memory, so a short page grows by only a quarter.
	n := int(p.top)
	p.array.Reach(n, n+1, n+n/4+8, nil)
	p.reached = min(p.top+Ref(max(len(p.array.From(n))-pageEnd, 1)), math.MaxInt32)
}

// Revive makes a retired entry live.
func (p *Pool[K, V, X]) Revive(r Ref, key K, value V, hash uint64) {
	e := p.At(r)
	e.Key, e.Value, e.hash = key, value, Canonical(hash)
	p.live++
}

// Retire wipes the key and value of a live entry, and returns the value.
func (p *Pool[K, V, X]) Retire(r Ref) V {
	e := p.At(r)
	value := e.Value
	*e = Entry[K, V, X]{Extra: e.Extra, hash: e.hash &^ 1}
	p.live--
	p.retired++
	return value
}

// Free gives up a retired entry.
func (p *Pool[K, V, X]) Free(r Ref) {
	*p.At(r) = Entry[K, V, X]{hash: uint64(p.free) << 1}
	p.free = r
}

// InUse counts the live and retired entries, in linear time.
func (p *Pool[K, V, X]) InUse() int {
	n := int(p.top)
	for r := p.free; r != 0; r = Ref(p.At(r).hash >> 1) {
		n--
	}
	return n
}

// block is the number of neighboring entries that a loop visits together, so that
// it does not take a cache miss for each.
const block = 16

// All yields the live entries and then the NaNs, by the rules for ranging over a
// map. It takes time in proportion to Top.
//
// It starts at an entry that each Retire draws afresh, and takes the blocks in a
// scattered order, so that its first entries are a fair sample. In the order of
// the array, a cache that evicts the first entry would always evict its newest.
func (p *Pool[K, V, X]) All(yield func(K, V) bool) {
	clears, top := p.clears, uint64(p.top)
	start, _ := bits.Mul64(loops.Start(p.retired), top)
	order := loops.NewScatter((top+block-1)/block, loops.Start(p.retired))
	for step := range order.Steps() {
		base := order.Unit(step) * block
		if base >= top {
			continue
		}
		for j := range uint64(block) {
			i := base + (start+j)%block
			if i >= top {
				continue
			}
			// Once yield has returned false, the caller may no longer hold its lock.
			if e := p.array.At(int(i)); e.Live() && (!yield(e.Key, e.Value) || p.clears != clears) {
				return
			}
		}
	}
	p.NaNs.All(func(key K, value V) bool { return yield(key, value) && p.clears == clears })
}

// Clear removes every entry and keeps the memory.
func (p *Pool[K, V, X]) Clear() {
	p.array.Clear()
	*p = Pool[K, V, X]{array: p.array, clears: p.clears + 1}
}

// Clone returns a copy of p in which every Ref means the same.
func (p *Pool[K, V, X]) Clone() Pool[K, V, X] {
	c := *p
	c.array = p.array.Clone()
	return c
}

// Bytes returns the memory that the entries hold.
func (p *Pool[K, V, X]) Bytes() int { return p.array.Bytes() + p.NaNs.Bytes() }
