//go:build go1.27 && goexperiment.jsonv2

package encode

import (
	jsonv1 "encoding/json"
	"encoding/json/jsontext"
	"encoding/json/v2"
	"reflect"
)

// WriteJSONTo is WriteJSON under the options of e.
func (t *Table) WriteJSONTo(e *jsontext.Encoder) error { return json.MarshalEncode(e, t.Plain()) }

// ReadJSONFrom is ReadJSON under the options of d.
func (t *Table) ReadJSONFrom(d *jsontext.Decoder) error {
	// Unlike version 1, version 2 decodes into the value that a key already has.
	present := t.noEntries()
	if legacy, _ := json.GetOption(d.Options(), jsonv1.MergeWithLegacySemantics); !legacy && !t.Set && merges(t.Value) {
		present.Set(t.plainMap(func(key reflect.Value) bool { return key.Equal(key) })) // a NaN would be added again
	}
	return t.merge(present, t.jsonElement(), func(into any) error { return json.UnmarshalDecode(d, into) })
}

// merges reports whether decoding into a value can leave part of what it held.
func merges(value reflect.Type) bool {
	switch value.Kind() {
	case reflect.Struct, reflect.Map, reflect.Pointer, reflect.Interface:
		return true
	}
	return false
}

// MarshalJSONTo implements [json.MarshalerTo].
func (m methods[T, F]) MarshalJSONTo(e *jsontext.Encoder) error { return m.encoder().WriteJSONTo(e) }
