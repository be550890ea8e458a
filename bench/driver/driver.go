// Package driver holds the loops that the benchmark times.
//
// A call through an interface or a type parameter would hide differences of a
// nanosecond or two, so every contender has its own copy of each loop, which
// calls it directly. The copies are generated from gen/driver.tmpl: after a
// change there or in gen/contenders.go, run go generate.
package driver

import "time"

//go:generate go run ./gen

// A Driver runs loops over one table. Each stores the values it reads, so that
// the compiler cannot drop the reads, and returns a count for checking.
type Driver[K comparable, V any] interface {
	// Fill inserts keys.
	Fill(keys []K)

	// TimeFill inserts keys, and records how long each took.
	TimeFill(keys []K, took []time.Duration)

	// Lookup looks up keys, and returns how many it found.
	Lookup(keys []K) int

	// Delete deletes keys.
	Delete(keys []K)

	// Churn deletes out[i] and inserts in[i], for each i.
	Churn(out, in []K)

	// All ranges over the table, and returns how many entries it saw.
	All() int

	Len() int
}

// A Follower is a Driver whose Fill gives each key its index as a value. Every
// driver that is not generic is a Follower.
type Follower[K comparable] interface {
	// Follow makes len(keys) lookups, where the value that each finds picks the
	// key of the next, and returns how many it found. The length of keys must
	// be a multiple of 8.
	Follow(keys []K) int
}

// next returns the index of Follow's key number i. It stays close to i, so that
// the list is read in order and the only wait is for the table.
func next(i int, last uint64) int { return i ^ int(last%8) }

// A Batcher is a Driver whose table can look up many keys in one call.
type Batcher[K comparable] interface {
	// LookupBatch is Lookup, a thousand or so keys at a time.
	LookupBatch(keys []K) int
}

const batchSize = 1024

// sink is where a driver stores what it reads, and finds the value it inserts.
type sink[K comparable, V any] struct {
	key   K
	value V
}
