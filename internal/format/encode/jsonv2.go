//go:build go1.27 && goexperiment.jsonv2

package encode

import (
	jsonv1 "encoding/json"
	"encoding/json/jsontext"
	"encoding/json/v2"
	"reflect"

	"github.com/aviary/aviary/internal/base/nan"
)

// MarshalJSONTo implements [json.MarshalerTo].
func (m methods[T, F]) MarshalJSONTo(e *jsontext.Encoder) error {
	return json.MarshalEncode(e, m.plain())
}

// JSONFrom is JSON under the options of d.
func (t Target[K, V]) JSONFrom(d *jsontext.Decoder) error {
	// Unlike version 1, version 2 decodes into the value that a key already has.
	var present map[K]V
	if legacy, _ := json.GetOption(d.Options(), jsonv1.MergeWithLegacySemantics); !legacy && !t.Set && merges[V]() {
		present = make(map[K]V, t.Table.Len())
		for key, value := range t.Table.All() {
			if !nan.Is(key) {
				present[key] = value
			}
		}
	}
	return t.merge(present, func(into any) error { return json.UnmarshalDecode(d, into) })
}

// merges reports whether decoding into a V can leave part of what it held.
func merges[V any]() bool {
	switch reflect.TypeFor[V]().Kind() {
	case reflect.Struct, reflect.Map, reflect.Pointer, reflect.Interface:
		return true
	}
	return false
}
