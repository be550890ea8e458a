// Package peers lists the general maps that cuckoo.Map is measured against.
package peers

import (
	cockroach "github.com/cockroachdb/swiss"
	dolt "github.com/dolthub/swiss"
	"github.com/kamstrup/intmap"

	"github.com/aviary/aviary/bench/driver"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/cuckoo"
)

// General returns the built-in map, cuckoo.Map, and the peers that take any
// key.
func General[K comparable, V any]() []measure.Contender[K, V] {
	return []measure.Contender[K, V]{
		measure.Builtin[K, V](),
		{Name: "cuckoo", New: func(n int) driver.Driver[K, V] { return driver.Cuckoo(cuckoo.New[K, V](n)) }},
		{Name: "cockroachdb", New: func(n int) driver.Driver[K, V] { return driver.Cockroach(cockroach.New[K, V](n)) }},
		{Name: "dolthub", New: func(n int) driver.Driver[K, V] { return driver.Dolt(dolt.NewMap[K, V](uint32(n))) }},
	}
}

// Integer returns General and the peer that takes only integers.
func Integer[V any]() []measure.Contender[uint64, V] {
	return append(General[uint64, V](), measure.Contender[uint64, V]{
		Name: "intmap", New: func(n int) driver.Driver[uint64, V] { return driver.Intmap(intmap.New[uint64, V](n)) },
	})
}

// Uint64s returns the maps of Integer with drivers that can follow their values.
func Uint64s() []measure.Contender[uint64, uint64] {
	type (
		K = uint64
		V = uint64
		D = driver.Driver[K, V]
	)
	return []measure.Contender[K, V]{
		{Name: "built-in", New: func(n int) D { return driver.BuiltinUint64s(make(map[K]V, n)) }},
		{Name: "cuckoo", New: func(n int) D { return driver.CuckooUint64s(cuckoo.New[K, V](n)) }},
		{Name: "cockroachdb", New: func(n int) D { return driver.CockroachUint64s(cockroach.New[K, V](n)) }},
		{Name: "dolthub", New: func(n int) D { return driver.DoltUint64s(dolt.NewMap[K, V](uint32(n))) }},
		{Name: "intmap", New: func(n int) D { return driver.IntmapUint64s(intmap.New[K, V](n)) }},
	}
}

// Strings returns the maps of General with drivers that can follow their values,
// and that insert a copy of each key.
func Strings() []measure.Contender[string, uint64] {
	type (
		K = string
		V = uint64
		D = driver.Driver[K, V]
	)
	return []measure.Contender[K, V]{
		{Name: "built-in", New: func(n int) D { return driver.BuiltinStrings(make(map[K]V, n)) }},
		{Name: "cuckoo", New: func(n int) D { return driver.CuckooStrings(cuckoo.New[K, V](n)) }},
		{Name: "cockroachdb", New: func(n int) D { return driver.CockroachStrings(cockroach.New[K, V](n)) }},
		{Name: "dolthub", New: func(n int) D { return driver.DoltStrings(dolt.NewMap[K, V](uint32(n))) }},
	}
}

// The compiler passes a function's body on to a package's importers only if the
// package has inlined it. Without these instantiations, a command that reaches
// the maps through this package would call the helpers that their users inline.
var _, _ = Integer[int], General[string, int]
