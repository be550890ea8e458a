package encode

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/format/view"
	"github.com/aviary/aviary/internal/format/wire"
)

// A list is a dictionary that keeps the order of its inserts.
type list[K comparable, V any] struct {
	keys   []K
	values []V
}

func (l *list[K, V]) Len() int { return len(l.keys) }
func (l *list[K, V]) Clear()   { *l = list[K, V]{} }

func (l *list[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i := 0; i < len(l.keys) && yield(l.keys[i], l.values[i]); i++ {
		}
	}
}

func (l *list[K, V]) Lookup(key K) (value V, ok bool) {
	if i := slices.Index(l.keys, key); i >= 0 {
		return l.values[i], true
	}
	return value, false
}

func (l *list[K, V]) Insert(key K, value V) (old V, replaced bool) {
	if i := slices.Index(l.keys, key); i >= 0 {
		old, l.values[i] = l.values[i], value
		return old, true
	}
	l.keys, l.values = append(l.keys, key), append(l.values, value)
	return old, false
}

func (l *list[K, V]) table() *Table { return &Table{View: view.Of(l)} }

func setOf[K comparable](keys ...K) *Table {
	t := (&list[K, struct{}]{keys, make([]struct{}, len(keys))}).table()
	t.Set = true
	return t
}

// squares returns a table that takes several runs, in descending order.
func squares() *list[int, int] {
	l := new(list[int, int])
	for i := 600; i > 0; i-- {
		l.Insert(i, i*i)
	}
	return l
}

func plain(t *testing.T, table *Table) any {
	result, err := table.Plain()
	require.NoError(t, err)
	return result
}

func TestPlainIsABuiltinMapOrASortedSlice(t *testing.T) {
	l := squares()
	require.Equal(t, maps.Collect(l.All()), plain(t, l.table()))
	require.Equal(t, slices.Sorted(slices.Values(l.keys)), plain(t, setOf(l.keys...)))
	require.Equal(t, []int{}, plain(t, setOf[int]()))
	require.Equal(t, []any{byte(1), byte(2)}, plain(t, setOf[byte](2, 1)))
	require.Equal(t, []any{-1.0, 9.0, 10.0, nil, 1, "a"}, plain(t, setOf[any]("a", 10.0, 1, nil, 9.0, -1.0)))

	require.Equal(t, map[int]int(nil), plain(t, (&Table{View: view.Of(l), Zero: true})))
	require.Equal(t, []int(nil), plain(t, (&Table{View: view.Of(l), Zero: true, Set: true})))
}

func TestDecodingInsertsInOrderOfKey(t *testing.T) {
	text, err := squares().table().WriteJSON()
	require.NoError(t, err)
	var l list[int, int]
	require.NoError(t, l.table().ReadJSON(text))
	require.True(t, slices.IsSorted(l.keys))
	require.Equal(t, plain(t, squares().table()), plain(t, l.table()))
}

func TestADecoderThatFailsAddsNothing(t *testing.T) {
	refused := errors.New("refused")
	text, _ := squares().table().WriteJSON()
	saved, _ := squares().table().WriteGob()
	var l list[int, int]
	unmade, picky := l.table(), l.table()
	unmade.Make = func() error { return refused }
	picky.Admit = func(key reflect.Value) error {
		if key.Int() == 1 {
			return refused
		}
		return nil
	}
	for _, table := range []*Table{unmade, picky} {
		require.ErrorIs(t, table.ReadJSON(text), refused)
		require.ErrorIs(t, table.ReadGob(saved), refused)
	}
	require.ErrorIs(t, picky.Load(bytes.NewReader(saved)), wire.ErrType)
	require.ErrorIs(t, l.table().ReadGob(saved[:len(saved)-1]), wire.ErrTruncated)
	require.Error(t, l.table().ReadJSON([]byte(`{"1":1,"2":"two"}`)))
	require.Zero(t, l.Len())

	s := setOf[any]()
	require.ErrorContains(t, s.ReadJSON([]byte(`[1,[]]`)), "element 1 of the list is a []interface {}")
	require.Zero(t, s.Len())
}

func TestNullClearsUnlessTheTableHasItsOwnWay(t *testing.T) {
	table, calls := squares().table(), 0
	table.Null = func() { calls++ }
	require.NoError(t, table.ReadJSON([]byte("null")))
	require.Equal(t, []int{1, 600}, []int{calls, table.Len()})
	table.Null = nil
	require.NoError(t, table.ReadJSON([]byte("null")))
	require.Zero(t, table.Len())
}

func TestEqualComparesEveryEntry(t *testing.T) {
	require.True(t, squares().table().Equal(squares().table()))
	for _, i := range []int{0, 300, 599} {
		key, value := squares(), squares()
		key.keys[i], value.values[i] = -1, -1
		require.False(t, squares().table().Equal(key.table()))
		require.False(t, squares().table().Equal(value.table()))
	}
	require.False(t, setOf(1).Equal(setOf(1, 2)))
	require.False(t, setOf[any](math.NaN()).Equal(setOf[any](math.NaN())))

	noon := time.Date(2000, 1, 1, 12, 0, 0, 0, time.UTC)
	at := func(when time.Time) *Table { return (&list[int, any]{[]int{0, 1}, []any{nil, when}}).table() }
	require.True(t, at(noon).Equal(at(noon.In(time.FixedZone("", 3600)))))
	require.False(t, at(noon).Equal(at(noon.Add(1))))
}

// A miscounted table has changed since its length was read.
type miscounted struct{ *list[int, int] }

func (miscounted) Len() int { return 3 }

func TestOnlyASharedTableMayChangeWhileItIsSaved(t *testing.T) {
	table := &Table{View: view.Of(miscounted{squares()})}
	_, err := table.WriteGob()
	require.ErrorContains(t, err, "changed while")

	table.Shared = true
	got, err := table.WriteGob()
	require.NoError(t, err)
	want, _ := squares().table().WriteGob()
	require.Equal(t, want, got)
}

func TestRefusalsNameTheType(t *testing.T) {
	require.ErrorIs(t, WriteXML(miscounted{}), errors.ErrUnsupported)
	require.Contains(t, fmt.Sprint(WriteXML(miscounted{})), "a encode.miscounted cannot be written")
	require.Contains(t, fmt.Sprint(ReadXML((*miscounted)(nil))), "a encode.miscounted cannot be read")
}
