// Package everytable checks what all the maps and sets have in common as Go values: that each is
// a handle, which a decoder may move, and that nil and zero are empty.
package everytable

import (
	"fmt"
	"reflect"
	"strconv"

	"github.com/aviary/aviary/antipersist/linear"
	"github.com/aviary/aviary/antipersist/openaddr"
	"github.com/aviary/aviary/antipersist/perfect"
	"github.com/aviary/aviary/backyard"
	"github.com/aviary/aviary/concurrent"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/deamortized"
	"github.com/aviary/aviary/hicuckoo"
	"github.com/aviary/aviary/orient"
	"github.com/aviary/aviary/twoway"
)

// A Kind is a type of table: a map from string to int, or a set of uint.
type Kind struct {
	New   func() Table
	outer reflect.Type // a StringMap of structs that hold one
}

func kindOf[T any](construct func(int) *T) Kind {
	return Kind{func() Table { return Table{reflect.ValueOf(construct(0))} }, reflect.TypeFor[cuckoo.StringMap[struct{ M T }]]()}
}

// Kinds has every kind.
var Kinds = []Kind{
	kindOf(cuckoo.New[string, int]), kindOf(cuckoo.NewStringMap[int]), kindOf(cuckoo.NewClassic[string, int]),
	kindOf(concurrent.New[string, int]), kindOf(deamortized.New[string, int]), kindOf(backyard.New[string, int]),
	kindOf(linear.New[string, int]), kindOf(hicuckoo.New[string, int]), kindOf(openaddr.New[string, int]),
	kindOf(perfect.New[string, int]), kindOf(twoway.New[string, int]), kindOf(orient.New[string, int]),
	kindOf(cuckoo.NewSet[uint]), kindOf(backyard.NewSet[uint]),
}

// Type returns the type of table, which is not a pointer.
func (k Kind) Type() reflect.Type { return k.New().Type().Elem() }

// A Table is a pointer to a table, whose entries are known by their numbers.
type Table struct{ reflect.Value }

// IsSet reports whether t has no values.
func (t Table) IsSet() bool { return t.MethodByName("Insert").Type().NumIn() == 1 }

func (t Table) key(n int) reflect.Value {
	if t.IsSet() {
		return reflect.ValueOf(uint(n))
	}
	return reflect.ValueOf("k" + strconv.Itoa(n))
}

// Fill inserts the entries from lo up to hi.
func (t Table) Fill(lo, hi int) Table {
	insert := t.MethodByName("Insert")
	for n := lo; n < hi; n++ {
		insert.Call([]reflect.Value{t.key(n), reflect.ValueOf(-n)}[:insert.Type().NumIn()])
	}
	return t
}

// Drop deletes the entries from lo up to hi and shrinks t, as far as it has those methods. It
// returns the number at which its entries now end, if they ended at hi.
func (t Table) Drop(lo, hi int) (end int) {
	remove := t.MethodByName("Delete")
	if !remove.IsValid() {
		return hi
	}
	for n := lo; n < hi; n++ {
		remove.Call([]reflect.Value{t.key(n)})
	}
	if shrink := t.MethodByName("Shrink"); shrink.IsValid() {
		shrink.Call(nil)
	}
	return lo
}

// Plain returns the built-in map or sorted slice of the entries from lo up to hi.
func (t Table) Plain(lo, hi int) any {
	keys, entries := []uint{}, map[string]int{}
	for n := lo; n < hi; n++ {
		keys, entries["k"+strconv.Itoa(n)] = append(keys, uint(n)), -n
	}
	if t.IsSet() {
		return keys
	}
	return entries
}

// Holds returns an error unless Len, All and a lookup show just the entries from lo up to hi.
func (t Table) Holds(lo, hi int) error {
	seen, all := map[any]bool{}, t.MethodByName("All").Call(nil)[0]
	lookup := t.MethodByName("Contains")
	if t.IsSet() {
		all.Seq()(func(key reflect.Value) bool { seen[key.Interface()] = true; return true })
	} else {
		all.Seq2()(func(key, _ reflect.Value) bool { seen[key.Interface()] = true; return true })
		lookup = t.MethodByName("Lookup")
	}
	for n := lo; n < hi; n++ {
		results := lookup.Call([]reflect.Value{t.key(n)})
		if !seen[t.key(n).Interface()] || !results[len(results)-1].Bool() || !t.IsSet() && results[0].Int() != int64(-n) {
			return fmt.Errorf("entry %d is missing or wrong", n)
		}
	}
	if n := int(t.MethodByName("Len").Call(nil)[0].Int()); n != hi-lo || len(seen) != n {
		return fmt.Errorf("the table has Len %d and All yields %d; want %d", n, len(seen), hi-lo)
	}
	return nil
}
