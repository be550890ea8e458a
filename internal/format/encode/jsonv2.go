//go:build go1.27 && goexperiment.jsonv2

package encode

import (
	jsonv1 "encoding/json"
	"encoding/json/jsontext"
	"encoding/json/v2"
	"reflect"

	"github.com/aviary/aviary/internal/base/fields"
)

// WriteJSONTo is WriteJSON under the options of e.
func (t *Table) WriteJSONTo(e *jsontext.Encoder) error {
	plain, err := t.Plain()
	if err != nil {
		return err
	}
	return json.MarshalEncode(e, plain)
}

// ReadJSONFrom is ReadJSON under the options of d.
func (t *Table) ReadJSONFrom(d *jsontext.Decoder) error {
	if legacy, _ := json.GetOption(d.Options(), jsonv1.MergeWithLegacySemantics); legacy || t.Set || !merges(t.Value) || t.Len() == 0 || !t.Key.Comparable() {
		return t.merge(t.jsonElement(), func(into any) error { return json.UnmarshalDecode(d, into) })
	}
	text, err := d.ReadValue()
	if err != nil {
		return err
	}
	err = t.mergeValues(func(into any) error { return json.Unmarshal(text, into, d.Options()) })
	if e, ok := err.(*json.SemanticError); ok { // its position counts from the start of text
		e.ByteOffset += d.InputOffset() - int64(len(text))
		e.JSONPointer = d.StackPointer() + e.JSONPointer
	}
	return err
}

// mergeValues decodes into the values that keys already have, as version 2 does and version 1
// does not. It writes only the keys that the text names, since other goroutines may be writing
// the rest.
func (t *Table) mergeValues(unmarshal func(into any) error) error {
	named := reflect.New(reflect.MapOf(t.Key, reflect.TypeFor[skipped]()))
	if unmarshal(named.Interface()) != nil { // the same error, but with the table's own types
		return t.merge(t.Key, unmarshal)
	}
	present := t.entriesOf(named.Elem())

	// Decoding writes through the pointers in a value, so it must be known to succeed.
	if present.Len() > 0 && fields.HasPointers(t.Value) {
		trial := t.noEntries()
		standIn(trial, present, map[referent]bool{})
		if err := unmarshal(trial.Addr().Interface()); err != nil {
			return err
		}
	}
	return t.mergeInto(present, t.Key, unmarshal)
}

// skipped decodes any value, and keeps none of it.
type skipped struct{}

func (*skipped) UnmarshalJSONFrom(d *jsontext.Decoder) error { return d.SkipValue() }

// entriesOf returns a variable whose map has t's entries for the keys of another map.
func (t *Table) entriesOf(keys reflect.Value) reflect.Value {
	entries, run, found := t.noEntries(), t.NewRun(1), []bool{false}
	defer run.Wipe()
	entries.Set(reflect.MakeMap(entries.Type()))
	key, value := run.Keys().Index(0), run.Values().Index(0)
	for next := keys.MapRange(); next.Next(); {
		key.SetIterKey(next)
		if t.Lookup(run, run, found); found[0] {
			entries.SetMapIndex(key, value)
		}
	}
	return entries
}

// A referent is what a pointer or a map refers to.
type referent struct {
	typ     reflect.Type
	address uintptr
}

// standIn makes to, which is zero, decode as v does while sharing no memory with it. What it
// must keep for that is the types in v's interfaces. The path is what has led to v.
func standIn(to, v reflect.Value, path map[referent]bool) {
	if kind := v.Kind(); !merges(v.Type()) || kind != reflect.Struct && (v.IsNil() || !to.CanSet()) {
		return
	} else if kind == reflect.Pointer || kind == reflect.Map {
		r := referent{v.Type(), v.Pointer()}
		if path[r] {
			return
		}
		path[r] = true
		defer delete(path, r)
	}
	like := func(v reflect.Value) reflect.Value {
		c := reflect.New(v.Type()).Elem()
		standIn(c, v, path)
		return c
	}
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			standIn(to.Field(i), v.Field(i), path)
		}
	case reflect.Pointer:
		to.Set(like(v.Elem()).Addr())
	case reflect.Interface:
		to.Set(like(v.Elem()))
	case reflect.Map:
		to.Set(reflect.MakeMap(v.Type()))
		for key, value := range v.Seq2() {
			to.SetMapIndex(key, like(value))
		}
	}
}

// merges reports whether decoding into a value can leave part of what it held.
func merges(value reflect.Type) bool {
	switch value.Kind() {
	case reflect.Struct, reflect.Map, reflect.Pointer, reflect.Interface:
		return true
	}
	return false
}
