package aviary_test

import (
	"bytes"
	"cmp"
	"fmt"
	"log"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/hicuckoo"
)

func ExampleSorted() {
	file := func(birds ...string) []byte {
		m := cuckoo.New[string, int](0) // each has its own seed
		for _, bird := range birds {
			m.Insert(bird, len(bird))
		}
		var b bytes.Buffer
		if err := aviary.Save(&b, aviary.Sorted(m)); err != nil {
			log.Fatal(err)
		}
		return b.Bytes()
	}
	fmt.Println(bytes.Equal(file("wren", "heron", "owl"), file("owl", "wren", "heron")))
	// Output: true
}

func ExampleSortedFunc() {
	type point struct{ x, y int }
	m := cuckoo.New[point, string](0)
	m.Insert(point{2, 1}, "owl")
	m.Insert(point{1, 5}, "wren")
	m.Insert(point{1, 2}, "heron")
	byColumn := func(a, b point) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) }
	for at, bird := range aviary.SortedFunc(m, byColumn).All() {
		fmt.Println(at, bird)
	}
	// Output:
	// {1 2} heron
	// {1 5} wren
	// {2 1} owl
}

func TestASortedFileDependsOnContentsAlone(t *testing.T) {
	const n = 300
	want := mapOf(squares(0, n))
	r := rand.New(rand.NewPCG(1, 1))
	for _, d := range []aviary.Dictionary[int, int]{cuckoo.New[int, int](5000), hicuckoo.New[int, int](0), linear.New[int, int](0)} {
		for _, i := range r.Perm(2 * n) {
			d.Insert(i, i*i)
		}
		aviary.DeleteFunc(d, func(key, _ int) bool { return key >= n })
		require.NotEqual(t, saved(t, want), saved(t, d))
		require.Equal(t, saved(t, aviary.Sorted(want)), saved(t, aviary.Sorted(d)))
		require.Equal(t, slices.Sorted(maps.Keys(squares(0, n))), slices.Collect(aviary.Keys(aviary.Sorted(d))))
	}
}

func TestASortedViewSharesItsDictionary(t *testing.T) {
	m := mapOf(squares(0, 3))
	view := aviary.SortedFunc(m, func(a, b int) int { return b - a })
	all := view.All()
	view.Insert(7, 49)
	view.Delete(1)
	require.True(t, aviary.Equal(m, mapOf(map[int]int{0: 0, 2: 4, 7: 49})))
	for range 2 {
		var keys []int
		for key := range all {
			keys = append(keys, key)
		}
		require.Equal(t, []int{7, 2, 0}, keys)
	}
	require.PanicsWithValue(t, "aviary: SortedFunc with a nil compare function", func() { aviary.SortedFunc(m, nil) })
}

func TestASortedLoopSeesItsChanges(t *testing.T) {
	m := mapOf(squares(0, 6))
	var seen strings.Builder
	for key, value := range aviary.Sorted(m).All() {
		fmt.Fprint(&seen, key, ":", value, " ")
		switch key {
		case 0:
			m.Delete(1)
			m.Insert(2, -1)
		case 3:
			m.Clear()
		}
	}
	require.Equal(t, "0:0 2:-1 3:9 ", seen.String())
}

func TestSortedNaNsComeFirst(t *testing.T) {
	m := mapOf(map[float64]int{2: 2, math.Inf(-1): 1})
	m.Insert(math.NaN(), 7)
	m.Insert(math.NaN(), 7)
	require.Equal(t, []int{7, 7, 1, 2}, slices.Collect(aviary.Values(aviary.Sorted(m))))
	for range aviary.Sorted(m).All() {
		break
	}
	steps := 0
	for range aviary.Sorted(m).All() {
		m.Clear()
		steps++
	}
	require.Equal(t, 1, steps)
}

// understated is a dictionary that gains entries between Len and All.
type understated struct{ aviary.Dictionary[int, int] }

func (understated) Len() int { return 1 }

func TestSortedDoesNotRelyOnLen(t *testing.T) {
	keys := slices.Collect(aviary.Keys(aviary.Sorted(understated{mapOf(squares(0, 50))})))
	require.Equal(t, slices.Sorted(maps.Keys(squares(0, 50))), keys)
}
