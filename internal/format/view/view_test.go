package view

import (
	"iter"
	"maps"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

type dict[K comparable, V any] map[K]V

func (d dict[K, V]) Len() int                        { return len(d) }
func (d dict[K, V]) Clear()                          { clear(d) }
func (d dict[K, V]) All() iter.Seq2[K, V]            { return maps.All(d) }
func (d dict[K, V]) Lookup(key K) (v V, ok bool)     { v, ok = d[key]; return }
func (d dict[K, V]) Insert(key K, v V) (_ V, _ bool) { d[key] = v; return }

type set map[string]bool

func (s set) Len() int                 { return len(s) }
func (s set) Clear()                   { clear(s) }
func (s set) All() iter.Seq[string]    { return maps.Keys(s) }
func (s set) Contains(key string) bool { return s[key] }
func (s set) Insert(key string) bool   { s[key] = true; return true }

// pour copies one table to another, and checks that each run is found only afterwards.
func pour(t *testing.T, to, from *View) {
	results, found := to.NewRun(to.RunLen()), make([]bool, to.RunLen())
	for run := range from.Runs {
		require.Positive(t, run.Len())
		to.Lookup(run, results, found)
		require.NotContains(t, found[:run.Len()], true)
		runtime.GC()
		to.Insert(run)
		to.Lookup(run, results, found)
		require.NotContains(t, found[:run.Len()], false)
		require.Equal(t, run.Values().Interface(), results.Values().Slice(0, run.Len()).Interface())
	}
}

func TestRunsCarryEveryEntry(t *testing.T) {
	full := Of(dict[string, *int]{}).RunLen()
	for _, n := range []int{0, 1, full - 1, full, full + 1, 3 * full} {
		from, to, keys, copied := dict[string, *int]{}, dict[string, *int]{}, set{}, set{}
		for i := range n {
			from[strconv.Itoa(i)], keys[strconv.Itoa(i)] = new(i), true
		}
		pour(t, Of(to), Of(from))
		require.Equal(t, from, to)
		pour(t, OfSet(copied), OfSet(keys))
		require.Equal(t, keys, copied)
	}
}

func TestEntriesMayBeEmptyOrLargerThanARun(t *testing.T) {
	empty := dict[struct{}, struct{}]{}
	pour(t, Of(empty), Of(dict[struct{}, struct{}]{{}: {}}))
	require.Len(t, empty, 1)

	from, to := dict[int8, [5000]byte]{1: {4999: 1}, 2: {0: 2}}, dict[int8, [5000]byte]{}
	pour(t, Of(to), Of(from))
	require.Equal(t, from, to)
}

func TestALoopThatStopsLeavesNoCopy(t *testing.T) {
	d, s := dict[string, *int]{}, set{}
	for i := range 1000 {
		d[strconv.Itoa(i)], s[strconv.Itoa(i)] = new(i), true
	}
	for _, v := range []*View{Of(d), OfSet(s)} {
		var seen []Run
		v.Runs(func(r Run) bool { seen = append(seen, r); return false })
		require.Len(t, seen, 1)
		require.Equal(t, make([]string, v.RunLen()), seen[0].Keys().Interface())
		require.Equal(t, reflect.MakeSlice(reflect.SliceOf(v.Value), v.RunLen(), v.RunLen()).Interface(), seen[0].Values().Interface())
	}
}

func TestASliceSharesItsRunAndStaysWithinIt(t *testing.T) {
	run := Of(dict[string, *int]{}).NewRun(4)
	copy(run.Keys().Interface().([]string), []string{"a", "b", "c", "d"})
	middle := run.Slice(1, 3)
	middle.Wipe()
	require.Equal(t, []string{"a", "", "", "d"}, run.Keys().Interface())
	middle.Copy(run.Slice(3, 4))
	require.Equal(t, []string{"a", "d", "", "d"}, run.Keys().Interface())
	for _, bad := range [][2]int{{-1, 1}, {4, 4}, {3, 5}} {
		require.Panics(t, func() { run.Slice(bad[0], bad[1]) })
	}
}

type growing struct {
	dict[string, *int]
	asked []int
}

func (g *growing) Grow(n int) { g.asked = append(g.asked, n) }

func TestReserveCountsTheEntriesThatAreThere(t *testing.T) {
	g := &growing{dict: dict[string, *int]{"a": nil, "b": nil}}
	require.False(t, Of(g.dict).Reserve(10))
	require.True(t, Of(g).Reserve(10))
	require.True(t, Of(g).Reserve(1))
	require.True(t, slices.Equal([]int{8, 0}, g.asked), g.asked)
}
