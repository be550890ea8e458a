package dicttest

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
)

var capacityTests = []test{
	{"ExcessiveCapacityIsRefused", Subject.excessiveCapacityIsRefused},
	{"FillingToCapacityAllocatesNothing", Subject.fillingToCapacityAllocatesNothing},
	{"ChurnAllocatesNothing", Subject.churnAllocatesNothing},
	{"StringKeysAllocateNothing", Subject.stringKeysAllocateNothing},
	{"HoveringDoesNotResize", Subject.hoveringDoesNotResize},
}

func (s Subject) excessiveCapacityIsRefused(t *testing.T) {
	for _, n := range []int{-1, math.MinInt, math.MaxInt, math.MaxInt / 3 * 2} {
		_, err := s.Open.ints(Config[uint64]{Capacity: n})
		require.ErrorContains(t, err, fmt.Sprintf("Capacity is %d; it must be from 0 to", n))

		var table Table[uint64, uint64]
		require.Less(t, Allocated(func() { table = s.New(n) }), 1<<16)
		table.Insert(1, 2)
		require.Equal(t, pair[uint64](2, true), pair(table.Lookup(1)))
	}
}

func (s Subject) needCapacity(t *testing.T) {
	SkipIfChecked(t)
	if s.SecretLayout {
		t.Skip("the dictionary is sized by Len")
	}
	if s.StoresText {
		t.Skip("a capacity reserves no text")
	}
}

func (s Subject) fillingToCapacityAllocatesNothing(t *testing.T) {
	s.needCapacity(t)
	for n := 1; n <= Size(100_000); n += 1 + n/2 {
		d := s.Open.ints.must(t, Config[uint64]{Capacity: n})
		fill := func(from int) {
			for i := range n {
				d.Insert(Key(from+i), 0)
			}
		}
		allocated := Allocated(func() {
			fill(0)
			fill(0) // overwriting in a full table
			d.Lookup(0)
		})
		bytes, refilling := d.gauges().Bytes, Allocated(func() { d.Clear(); fill(n) })
		if s.ClearReplaces {
			require.Less(t, refilling, bytes*3/2+4096, "at capacity %d", n)
			require.Equal(t, bytes, d.gauges().Bytes)
		} else {
			allocated += refilling
		}
		require.Zero(t, allocated, "bytes allocated at capacity %d", n)
		require.Equal(t, n, d.Len())
	}
}

func (s Subject) churnAllocatesNothing(t *testing.T) {
	s.needCapacity(t)
	s.needDelete(t)
	const capacity = 5000
	for _, n := range []int{capacity / 10, capacity / 2, capacity} {
		d := s.Open.ints.must(t, Config[uint64]{Capacity: capacity})
		for i := range n {
			d.Insert(Key(i), uint64(i))
		}
		rounds, mostSpilled := Size(1_000_000), 0
		allocated := Allocated(func() {
			for i := range rounds {
				d.Delete(Key(i))
				d.Insert(Key(n+i), uint64(n+i))
				if i%(rounds/20) == 0 {
					mostSpilled = max(mostSpilled, d.gauges().Spilled)
				}
			}
		})
		require.Zero(t, allocated, "bytes allocated with %d entries", n)
		require.Less(t, mostSpilled, n/4)
		want := map[uint64]uint64{}
		for i := rounds; i < rounds+n; i++ {
			want[Key(i)] = uint64(i)
		}
		expect(t, d, want)
	}
}

func (s Subject) stringKeysAllocateNothing(t *testing.T) {
	s.needCapacity(t)
	const n = 500
	names, records := make([]string, n), make([]Record, n)
	for i := range n {
		names[i], records[i] = fmt.Sprint("key ", i), dirtyRecord(i, 0)
	}
	keysAllocateNothing(t, s.Open.strings, names)
	if s.Open.generic() {
		keysAllocateNothing(t, s.Open.records, records)
	}
}

func keysAllocateNothing[K comparable, V any](t *testing.T, open Opener[K, V], keys []K) {
	d := open.must(t, Config[K]{Capacity: len(keys)})
	require.Zero(t, Allocated(func() {
		var value V
		for _, key := range keys {
			d.Insert(key, value)
			d.Lookup(key)
		}
		for i := 0; d.canDelete() && i < len(keys); i++ {
			d.Delete(keys[i])
		}
	}))
}

// A table that shrinks where it grows rebuilds on every call. Where resizing is
// history independent that is unavoidable at the resize points, so those must
// not be the round numbers at which workloads hover.
func (s Subject) hoveringDoesNotResize(t *testing.T) {
	s.needCapacity(t)
	s.needDelete(t)
	d := s.Open.ints.must(t, Config[uint64]{})
	hover := func(key uint64) {
		for range 200 {
			d.Delete(key)
			d.Insert(key, 0)
		}
	}
	tried := 0
	for i := range 5000 {
		before := d.gauges().Bytes
		d.Insert(Key(i), 0)
		atRisk := d.gauges().Bytes != before
		if s.HistoryIndependent {
			atRisk = i >= 1000 && (i%1000 <= 1 || i%1024 <= 1)
		}
		if atRisk {
			tried++
			hover(Key(i)) // lets a gradual resize finish
			require.Less(t, Allocated(func() { hover(Key(i)) }), 4*d.gauges().Bytes, "hovering at %d entries", i+1)
		}
	}
	require.NotZero(t, tried)
}
