//go:build go1.27 && goexperiment.jsonv2

package cuckoo

import "encoding/json/jsontext"

// UnmarshalJSONFrom is UnmarshalJSON under the options of d.
func (m *Classic[K, V]) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	return m.encoder().ReadJSONFrom(d)
}
