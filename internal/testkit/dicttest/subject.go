// Package dicttest is the conformance suite: it checks every promise of
// [aviary.Dictionary], and the inputs that have broken other hash maps.
//
// A dictionary joins it from a test file in its own package:
//
//	func open[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
//		m, err := NewWith[K, V](Config[K]{Capacity: c.Capacity, Seed: c.Seed, Hash: c.Hash})
//		return dicttest.Adapt[K, V](m, err, (*Map[K, V]).check, func(s Stats) dicttest.Gauges {
//			return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.Stashed, Rebuilds: s.Rehashes}
//		})
//	}
//
//	var subject = dicttest.Subject{Open: dicttest.Instantiate(open, open, open, open, open, open), New: ...}
//
//	func TestConformance(t *testing.T) { subject.Run(t) }
//	func FuzzOperations(f *testing.F)  { subject.Fuzz(f) }
package dicttest

import (
	"iter"
	"testing"

	"github.com/aviary/aviary/hashfn"
)

// A Subject is a kind of dictionary under test.
type Subject struct {
	Open Openers

	// New calls the package's New.
	New func(capacity int) Table[uint64, uint64]

	// HistoryIndependent dictionaries refuse floats and interfaces as keys, and
	// Clear returns them to the size they had when new.
	HistoryIndependent bool

	// SecretLayout dictionaries are sized by Len and laid out by secret
	// randomness, so neither Capacity nor Seed promises anything.
	SecretLayout bool

	// StoresText dictionaries allocate for the text of their keys, whatever their
	// capacity.
	StoresText bool

	// ClearReplaces dictionaries give up their storage at Clear, and allocate that of
	// a new one as they are filled again.
	ClearReplaces bool

	// HasHasher dictionaries leave the key as it was at an overwrite, move every key that they
	// are given to the heap, and cannot be decoded into until they have been made.
	HasHasher bool

	// sparseMarks is set if a loop needs a page for each entry that crosses it.
	sparseMarks bool
}

// Config is the part of a package's Config that all have in common.
type Config[K comparable] struct {
	Capacity int
	Seed     hashfn.Seed
	Hash     hashfn.Family[K]
}

// An Opener calls a package's NewWith and passes the results to [Adapt].
type Opener[K comparable, V any] func(Config[K]) (*Dict[K, V], error)

// Openers is one generic Opener, instantiated with each pair of types that the
// suite uses.
type Openers struct {
	ints    Opener[uint64, uint64]
	shorts  Opener[uint16, struct{}]
	strings Opener[string, *Payload]
	records Opener[Record, uint64]
	floats  Opener[float64, uint64]
	anys    Opener[any, uint64]
}

// Instantiate takes the same generic function six times, since Go cannot pass
// one uninstantiated.
func Instantiate(
	ints Opener[uint64, uint64], shorts Opener[uint16, struct{}], strings Opener[string, *Payload],
	records Opener[Record, uint64], floats Opener[float64, uint64], anys Opener[any, uint64],
) Openers {
	return Openers{ints, shorts, strings, records, floats, anys}
}

// OfStrings is Instantiate for a dictionary whose keys are strings. It takes part
// in the tests of integers by encoding them, and skips those of other types.
func OfStrings(ints Opener[uint64, uint64], shorts Opener[uint16, struct{}], strings Opener[string, *Payload]) Openers {
	return Openers{ints: ints, shorts: shorts, strings: strings}
}

func (o Openers) generic() bool { return o.records != nil }

// A Record is a key whose bytes say more than its value: it has padding, a
// blank field and a pointer to its string.
type Record struct {
	Flag bool
	ID   int64
	_    uint16
	Name string
	Tail [3]byte
	Size int
}

// A Payload is a value that is too large to share an allocation with another,
// so that a weak pointer tells when it is unreachable.
type Payload [4]uint64

// A Table is a dictionary, perhaps without Delete. Tests that need Delete skip
// one that lacks it.
type Table[K comparable, V any] interface {
	Insert(K, V) (V, bool)
	Lookup(K) (V, bool)
	Len() int
	All() iter.Seq2[K, V]
	Clear()
}

type deleter[K comparable, V any] interface{ Delete(K) (V, bool) }

// Gauges is what the suite needs from a package's Stats.
type Gauges struct {
	Bytes    int // memory held
	Spilled  int // entries outside the main slots: in a stash, queue or overflow area
	Rebuilds int // times that a failure forced new hash functions
}

// A Dict is a dictionary with its package's own types hidden.
type Dict[K comparable, V any] struct {
	Table[K, V]
	clone  func() *Dict[K, V]
	gauges func() Gauges
	check  func() error
}

// A Concrete is a pointer to a package's Map, whose Stats are of type S.
type Concrete[K comparable, V, M, S any] interface {
	Table[K, V]
	Clone() M
	Stats() S
}

// Adapt wraps the results of a NewWith. The function check reports the first
// broken invariant of m.
func Adapt[K comparable, V any, M Concrete[K, V, M, S], S any](m M, err error, check func(M) error, gauges func(S) Gauges) (*Dict[K, V], error) {
	if err != nil {
		return nil, err
	}
	return &Dict[K, V]{
		Table: m,
		clone: func() *Dict[K, V] {
			d, _ := Adapt[K, V](m.Clone(), nil, check, gauges)
			return d
		},
		gauges: func() Gauges { return gauges(m.Stats()) },
		check:  func() error { return check(m) },
	}, nil
}

// Delete calls the dictionary's Delete, which it must have.
func (d *Dict[K, V]) Delete(key K) (V, bool) { return d.Table.(deleter[K, V]).Delete(key) }

func (d *Dict[K, V]) canDelete() bool {
	_, ok := d.Table.(deleter[K, V])
	return ok
}

// Run runs the whole suite.
func (s Subject) Run(t *testing.T) {
	for _, group := range [][]test{keyTests, collisionTests, capacityTests, iterationTests, cacheTests, sampleTests, memoryTests, safetyTests, seedTests, savingTests, encoderTests, userHashTests, modelTests} {
		for _, test := range group {
			t.Run(test.name, func(t *testing.T) { test.run(s, t) })
		}
	}
}

// RunModel runs only the comparison with the built-in map, which is enough for
// a further setting of a dictionary's own parameters.
func RunModel(t *testing.T, open Opener[uint64, uint64]) {
	Subject{Open: Openers{ints: open}}.agreesWithBuiltinMap(t)
}

type test struct {
	name string
	run  func(Subject, *testing.T)
}
