package openaddr

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/loops"
	"github.com/aviary/aviary/internal/history/canon"
)

// A table is the cells and what orders them. Nothing in it calls the user's hash, and every
// field but loops is a function of the Config and the contents.
type table[K comparable, V any] struct {
	cells[K, V]
	settings
	hasher hashing.Hasher[K]
	rules  *canon.Rules[K, entry[K, V]]
	len    int
	room   int // capacity, doubled until it is at least len
	loops  loops.Set
}

// cells is what a resize replaces.
type cells[K comparable, V any] struct {
	marks     []uint8 // 0 if vacant, or else the key's age plus one, up to oldest
	entries   []entry[K, V]
	hashes    []uint64   // nil if the hasher is inline
	functions []function // the first probes
	ages      uint64     // the sum of the keys' ages
}

// oldest marks every age too great for a byte. The probe functions are fewer, so
// such a key is probing linearly and its age follows from where it is.
const oldest = math.MaxUint8

type entry[K comparable, V any] struct {
	value V // first, since Go pads a struct that ends in an empty field
	key   K
}

// A function is pairwise independent from 64 bits to 32: pair-multiply-shift.
type function struct{ a, b, c uint64 }

func drawFunction(r *rand.ChaCha8) function { return function{r.Uint64(), r.Uint64(), r.Uint64()} }

func (f *function) of(x uint64) uint32 {
	return uint32(((f.a+x>>32)*(f.b+x&math.MaxUint32) + f.c) >> 32)
}

// drawProbes returns the probe functions for a table of n cells.
func drawProbes(seed hashing.Seed, n int) []function {
	functions, r := make([]function, 3*bits.Len(uint(n))), seed.Stream("probes")
	for i := range functions {
		functions[i] = drawFunction(r)
	}
	return functions
}

// probe returns the cell that a hash probes at an age, given the cell before.
func (t *table[K, V]) probe(hash uint64, age, previous int) int {
	if age < len(t.functions) {
		return int(hashing.Reduce(t.functions[age].of(hash), uint32(len(t.marks))))
	}
	return (previous + 1) % len(t.marks)
}

func (t *table[K, V]) hashAt(c int) uint64 {
	if t.hashes != nil {
		return t.hashes[c]
	}
	return t.hasher.HashInline(t.entries[c].key)
}

func (t *table[K, V]) ageAt(c int) int {
	if t.marks[c] != oldest {
		return int(t.marks[c]) - 1
	}
	last := len(t.functions) - 1
	steps := c - t.probe(t.hashAt(c), last, 0)
	if steps < 0 {
		steps += len(t.marks)
	}
	return last + steps
}

// seek follows key's probes, from the given age and the cell before it, to the
// cell that holds key or else the first that key would win (claim 3.1).
func (t *table[K, V]) seek(key K, hash uint64, c, age int) (cell, ageThere int, found bool) {
	for ; t.rule == YouthRules && age < len(t.functions); age++ {
		// The loop below would do, but here the mark settles all probes but
		// ties without reading an entry. A vacancy wraps round to the oldest age.
		c = t.probe(hash, age, c)
		theirs := int(t.marks[c] - 1)
		if theirs < age {
			continue
		}
		if theirs > age {
			return c, age, false
		}
		if t.entries[c].key == key {
			return c, age, true
		}
		if rival := t.hashAt(c); hash < rival || hash == rival && t.outranks(&key, hash, c, age) {
			return c, age, false
		}
	}
	for ; ; age++ {
		c = t.probe(hash, age, c)
		if t.marks[c] == 0 {
			return c, age, false
		}
		if found = t.entries[c].key == key; found || t.outranks(&key, hash, c, age) {
			return c, age, found
		}
	}
}

// place is the paper's insert-A, from the cell at which seek stopped.
func (t *table[K, V]) place(e entry[K, V], hash uint64, c, age int) {
	for t.marks[c] != 0 {
		if t.loops.Running() {
			t.loops.Swapped(loops.Hand, cellsPart.At(c))
		}
		loser, loserHash, loserAge := t.entries[c], t.hashAt(c), t.ageAt(c)
		t.ages -= uint64(loserAge)
		t.store(e, hash, c, age)
		e, hash = loser, loserHash
		c, age, _ = t.seek(e.key, hash, c, loserAge+1)
	}
	if t.loops.Running() {
		t.loops.Moved(loops.Hand, cellsPart.At(c))
	}
	t.store(e, hash, c, age)
}

func (t *table[K, V]) store(e entry[K, V], hash uint64, c, age int) {
	t.entries[c], t.marks[c] = e, uint8(min(age+1, oldest))
	t.rules.Holes.Zero(&t.entries[c])
	if t.hashes != nil {
		t.hashes[c] = hash
	}
	t.ages += uint64(age)
}

func (t *table[K, V]) wipe() {
	clear(t.marks)
	clear(t.entries)
	clear(t.hashes)
	t.ages = 0
}
