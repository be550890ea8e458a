package encode

//lint:file-ignore U1000 the forms are used only as type arguments, which the check misses

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"maps"
	"reflect"
	"slices"

	"github.com/aviary/aviary/internal/base/compare"
	"github.com/aviary/aviary/internal/base/fields"
	"github.com/aviary/aviary/internal/format/wire"
)

// A form is what differs between dictionaries and sets. A nil table reads as empty.
type form[T any] interface {
	plain(table *T) any
	save(w io.Writer, table *T) error
	equal(a, b *T) bool
}

// OfMap is the methods of a dictionary of type T.
type OfMap[K comparable, V, T any, P mapPointer[K, V, T]] struct {
	methods[T, mapForm[K, V, T, P]]
}

// OfSet is the methods of a set of type T.
type OfSet[K comparable, T any, P setPointer[K, T]] struct {
	methods[T, setForm[K, T, P]]
}

type mapPointer[K comparable, V, T any] interface {
	*T
	compare.Table[K, V]
}

type mapForm[K comparable, V, T any, P mapPointer[K, V, T]] struct{}

func (mapForm[K, V, T, P]) plain(table *T) any {
	if table == nil {
		return map[K]V(nil)
	}
	entries := make(map[K]V, P(table).Len())
	maps.Insert(entries, P(table).All())
	return entries
}

func (mapForm[K, V, T, P]) save(w io.Writer, table *T) error {
	return Save(w, P(table), P(table))
}

func (mapForm[K, V, T, P]) equal(a, b *T) bool {
	return compare.Tables(P(a), P(b), compare.Values[V])
}

// A Set is what the encoders need of one.
type Set[K comparable] interface {
	Insert(K) bool
	Contains(K) bool
	Len() int
	All() iter.Seq[K]
	Clear()
}

type setPointer[K comparable, T any] interface {
	*T
	Set[K]
}

type setForm[K comparable, T any, P setPointer[K, T]] struct{}

func (setForm[K, T, P]) plain(table *T) any {
	if table == nil {
		return []K(nil)
	}
	keys := slices.AppendSeq(make([]K, 0, P(table).Len()), P(table).All())
	sortKeys(keys)
	if !isByte[K]() {
		return keys
	}
	boxed := make([]any, len(keys))
	for i, key := range keys {
		boxed[i] = key
	}
	return boxed
}

// isByte reports whether JSON would take a []K for binary data, and not an array.
func isByte[K comparable]() bool { return reflect.TypeFor[K]().Kind() == reflect.Uint8 }

func (setForm[K, T, P]) save(w io.Writer, table *T) error { return SaveSet(w, P(table)) }

func (setForm[K, T, P]) equal(a, b *T) bool {
	return compare.Tables(asMap[K]{P(a)}, asMap[K]{P(b)}, func(_, _ struct{}) bool { return true })
}

// SaveSet saves s as a dictionary from K to struct{}.
func SaveSet[K comparable](w io.Writer, s Set[K]) error {
	return wire.Write(w, s.Len(), asMap[K]{s}.All())
}

// asMap presents a set as a dictionary from K to struct{}.
type asMap[K comparable] struct{ Set[K] }

func (m asMap[K]) Lookup(key K) (_ struct{}, ok bool) { return struct{}{}, m.Contains(key) }

func (m asMap[K]) Insert(key K, _ struct{}) (_ struct{}, replaced bool) {
	return struct{}{}, !m.Set.Insert(key)
}

func (m asMap[K]) All() iter.Seq2[K, struct{}] {
	return func(yield func(K, struct{}) bool) {
		m.Set.All()(func(key K) bool { return yield(key, struct{}{}) })
	}
}

// sortKeys puts keys in an order that owes nothing to a table's seed or history.
func sortKeys[K comparable](keys []K) {
	if plan, err := fields.PlanOf[K](); err == nil {
		slices.SortFunc(keys, func(a, b K) int { return plan.Compare(&a, &b) })
		return
	}
	type sortable struct {
		key    K
		number float64
		text   string
	}
	list := make([]sortable, len(keys))
	for i, key := range keys {
		if list[i].key = key; reflect.ValueOf(key).CanFloat() {
			list[i].number = reflect.ValueOf(key).Float()
		} else {
			list[i].text = fmt.Sprintf("%T %[1]v", key)
		}
	}
	slices.SortFunc(list, func(a, b sortable) int { return cmp.Or(cmp.Compare(a.text, b.text), cmp.Compare(a.number, b.number)) })
	for i := range list {
		keys[i] = list[i].key
	}
}
