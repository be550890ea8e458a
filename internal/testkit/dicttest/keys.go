package dicttest

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
)

var keyTests = []test{
	{"ZeroKeysAreOrdinary", Subject.zeroKeysAreOrdinary},
	{"EveryUint16Fits", Subject.everyUint16Fits},
	{"StringsOfEveryLength", Subject.stringsOfEveryLength},
	{"StructKeysIgnorePaddingAndBlanks", Subject.structKeysIgnorePaddingAndBlanks},
	{"UnorderedKeyTypes", Subject.unorderedKeyTypes},
}

func (s Subject) zeroKeysAreOrdinary(t *testing.T) {
	zeroKeyIsOrdinary(t, s.Open.ints, 1, 99, 7)
	zeroKeyIsOrdinary(t, s.Open.strings, "x", &Payload{}, &Payload{})
	if !s.Open.generic() {
		return
	}
	zeroKeyIsOrdinary(t, s.Open.records, Record{ID: 1}, 99, 7)
	if !s.HistoryIndependent {
		zeroKeyIsOrdinary(t, s.Open.floats, 1, 99, 7)
		zeroKeyIsOrdinary(t, s.Open.anys, 1, 99, 7)
	}
}

func zeroKeyIsOrdinary[K, V comparable](t *testing.T, open Opener[K, V], other K, first, second V) {
	var zero K
	var absent result[V]
	open.bothWays(t, func(d *Dict[K, V]) {
		require.Equal(t, absent, pair(d.Lookup(zero)))
		d.Insert(other, first)
		require.Equal(t, absent, pair(d.Lookup(zero)))
		require.Equal(t, absent, pair(d.Insert(zero, first)))
		require.True(t, pair(first, true) == pair(d.Insert(zero, second)))
		expect(t, d, map[K]V{zero: second, other: first})
		if !d.canDelete() {
			return
		}
		require.True(t, pair(second, true) == pair(d.Delete(zero)))
		require.Equal(t, absent, pair(d.Delete(zero)))
		require.Equal(t, absent, pair(d.Lookup(zero)))
		require.Equal(t, absent, pair(d.Insert(zero, first)), "a deleted value came back")
	})
}

func (s Subject) everyUint16Fits(t *testing.T) {
	d := s.Open.shorts.must(t, Config[uint16]{})
	want := map[uint16]struct{}{}
	for i := range Size(1 << 16) {
		key := uint16(-i) // from the top, so that short runs see the sign bit too
		d.Insert(key, struct{}{})
		want[key] = struct{}{}
	}
	expect(t, d, want)
}

func (s Subject) stringsOfEveryLength(t *testing.T) {
	s.Open.strings.bothWays(t, func(d *Dict[string, *Payload]) {
		want := map[string]*Payload{}
		for n := range Size(600) {
			// Hashes change method with length, and trailing zeros are easy to lose.
			for _, key := range []string{strings.Repeat("\x00", n), strings.Repeat("a", n) + "\xff"} {
				value := &Payload{}
				d.Insert(key, value)
				want[strings.Clone(key)] = value
			}
		}
		expect(t, d, want)
	})
}

// dirtyRecord returns the ith Record, with junk in every byte that == ignores.
func dirtyRecord(i int, junk byte) Record {
	var r Record
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&r)), unsafe.Sizeof(r))
	for at := range uintptr(len(bytes)) {
		if at-unsafe.Offsetof(r.Name) >= unsafe.Sizeof(r.Name) {
			bytes[at] = junk
		}
	}
	r.Flag, r.ID, r.Name, r.Tail, r.Size = i%2 == 0, int64(-i/4), fmt.Sprint("name ", i/2%2), [3]byte{1, 2, 3}, -1
	return r
}

func (s Subject) structKeysIgnorePaddingAndBlanks(t *testing.T) {
	s.needGeneric(t)
	s.Open.records.bothWays(t, func(d *Dict[Record, uint64]) {
		want := map[Record]uint64{}
		for i := range 200 {
			require.Equal(t, result[uint64]{}, pair(d.Insert(dirtyRecord(i, 0xaa), 1)))
			require.Equal(t, pair[uint64](1, true), pair(d.Insert(dirtyRecord(i, 0x55), uint64(i))))
			want[dirtyRecord(i, 0)] = uint64(i)
		}
		expect(t, d, want)
	})
}

func (s Subject) unorderedKeyTypes(t *testing.T) {
	s.needGeneric(t)
	if s.HistoryIndependent {
		_, err := s.Open.floats(Config[float64]{})
		require.ErrorContains(t, err, "float64")
		_, err = s.Open.anys(Config[any]{})
		require.ErrorContains(t, err, "interface {}")
		return
	}
	t.Run("ZerosAreOneKey", func(t *testing.T) {
		s.Open.floats.bothWays(t, func(d *Dict[float64, uint64]) { s.zerosAreOneKey(t, d) })
	})
	t.Run("EachNaNIsNew", func(t *testing.T) {
		s.Open.floats.bothWays(t, func(d *Dict[float64, uint64]) { eachNaNIsNew(t, d, math.NaN(), 1) })
		s.Open.anys.bothWays(t, func(d *Dict[any, uint64]) { eachNaNIsNew[any](t, d, [2]complex128{1: complex(0, math.NaN())}, 1) })
	})
	t.Run("InterfacesCompareByType", func(t *testing.T) {
		s.Open.anys.bothWays(t, func(d *Dict[any, uint64]) { interfacesCompareByType(t, d) })
	})
	t.Run("UnhashableKeyPanics", func(t *testing.T) {
		s.Open.anys.bothWays(t, func(d *Dict[any, uint64]) { unhashableKeyPanics(t, d) })

		// A user's hash may accept what == does not.
		d := s.Open.anys.must(t, Config[any]{Hash: Fixed(func(any) uint64 { return 0 })})
		require.Panics(t, func() { d.Insert([]int{}, 1) })
		require.Panics(t, func() { d.Insert([2]any{math.NaN(), []int{}}, 1) })
		expect(t, d, map[any]uint64{})
	})
}

func (s Subject) zerosAreOneKey(t *testing.T, d *Dict[float64, uint64]) {
	d.Insert(0, 1)
	require.Equal(t, pair[uint64](1, true), pair(d.Insert(math.Copysign(0, -1), 2)))
	expect(t, d, map[float64]uint64{0: 2})
	for key := range d.All() {
		require.Equal(t, !s.HasHasher, math.Signbit(key), "the built-in map keeps the latest zero")
	}
}

func eachNaNIsNew[K comparable](t *testing.T, d *Dict[K, uint64], nan, ordinary K) {
	const n = 1000
	var absent result[uint64]
	for i := range uint64(n) {
		require.Equal(t, absent, pair(d.Insert(nan, i)))
	}
	require.Equal(t, absent, pair(d.Lookup(nan)))
	require.Equal(t, absent, pair(d.Delete(nan)))
	require.Equal(t, n, d.Len())
	require.Zero(t, d.gauges().Rebuilds)
	clone := d.clone()

	// Adding a NaN at every step must not keep the loop going for ever.
	d.Insert(ordinary, n)
	seen, steps := map[uint64]int{}, 0
	for _, value := range d.All() {
		seen[value]++
		d.Insert(nan, n+1)
		steps++
		require.Less(t, steps, 10*n)
	}
	for i := range uint64(n + 1) {
		require.Equal(t, 1, seen[i], "times that entry %d was yielded", i)
	}

	steps = 0
	for range d.All() {
		if steps++; steps == n/2 {
			d.Clear()
		}
	}
	require.Equal(t, n/2, steps, "All went on after Clear")
	expect(t, d, map[K]uint64{})
	require.Equal(t, n, clone.Len())
}

func interfacesCompareByType(t *testing.T, d *Dict[any, uint64]) {
	want := map[any]uint64{}
	for i := range 100 {
		// Go hashes the first four alike under every seed.
		for _, key := range []any{i, uint(i), int64(i), uint64(i), int8(i), float64(i), fmt.Sprint(i), new(int), [1]int{i}} {
			want[key] = uint64(len(want))
			d.Insert(key, want[key])
		}
	}
	expect(t, d, want)
}

func unhashableKeyPanics(t *testing.T, d *Dict[any, uint64]) {
	want := map[any]uint64{}
	for i := range 3 {
		for _, key := range []any{[]int{}, struct{ f any }{func() {}}, [2]any{math.NaN(), []int{}}} {
			require.Panics(t, func() { d.Insert(key, 1) })
			require.Panics(t, func() { d.Lookup(key) })
			require.Panics(t, func() { d.Delete(key) })
		}
		expect(t, d, want)
		d.Insert(i, 1)
		want[i] = 1
	}
}
