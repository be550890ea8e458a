package wire

import (
	"bytes"
	"iter"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/format/view"
)

// A recorder yields the keys below its length, each with the value 1, and keeps the keys
// that it is given.
type recorder struct {
	len             int
	inserted, asked []int
	onInsert        func(key int, value int8)
}

func (r *recorder) Len() int                  { return r.len }
func (r *recorder) Clear()                    {}
func (r *recorder) Lookup(int) (int8, bool)   { return 0, false }
func (r *recorder) All() iter.Seq2[int, int8] { return slices.All(slices.Repeat([]int8{1}, r.len)) }

func (r *recorder) Insert(key int, value int8) (int8, bool) {
	r.onInsert(key, value)
	r.inserted = append(r.inserted, key)
	return 0, false
}

func (r *recorder) LookupBatch(keys []int, values []int8, found []bool) {
	r.asked = append(r.asked, keys...)
	values[len(keys)-1], found[len(keys)-1] = 9, true
}

// withBatch saves and reads the keys from 0 up to n.
func withBatch(t *testing.T, n int, use func(*Batch)) {
	var file bytes.Buffer
	v := view.Of(&recorder{len: n})
	require.NoError(t, Write(&file, v.Types, n, v.Runs, Style{}))
	require.NoError(t, Read(&file, Target{Types: v.Types, Commit: func(b *Batch) error { use(b); return nil }}, Rules{}))
}

func TestScatteredSpreadsEveryPrefix(t *testing.T) {
	for _, n := range []int{0, 1, 1000, 4096, 4097, 20_000} {
		var r recorder
		var tenths [10]int
		r.onInsert = func(key int, _ int8) {
			if tenths[10*key/n]++; slices.Max(tenths[:])-slices.Min(tenths[:]) > 8 {
				t.Fatalf("the first %d of %d keys fall %v", len(r.inserted)+1, n, tenths)
			}
		}
		withBatch(t, n, func(b *Batch) { b.InsertInto(view.Of(&r)) })
		slices.Sort(r.inserted)
		require.Len(t, r.inserted, n)
		require.Len(t, slices.Compact(r.inserted), n)
	}
}

func TestABatchIsWiped(t *testing.T) {
	var keys []int
	var values []int8
	var chunks []view.Run
	withBatch(t, 10_000, func(b *Batch) { chunks = slices.Clone(b.Runs()) })
	for _, chunk := range chunks {
		keys = append(keys, chunk.Keys().Interface().([]int)...)
		values = append(values, chunk.Values().Interface().([]int8)...)
	}
	require.Equal(t, make([]int, 10_000), keys)
	require.Equal(t, make([]int8, 10_000), values)
}

func TestWarmingLooksEachKeyUpShortlyBeforeInsertingIt(t *testing.T) {
	const n = 10_001
	var r recorder
	r.onInsert = func(key int, value int8) {
		if key != len(r.inserted) || value != 1 || r.asked[key] != key || len(r.asked) > key+warmKeys {
			t.Fatalf("entry %d is %d: %d, after %d lookups", len(r.inserted), key, value, len(r.asked))
		}
	}
	withBatch(t, n, func(b *Batch) { b.insertWarmed(view.Of(&r)) })
	require.Len(t, r.inserted, n)
}
