//go:build go1.27 && goexperiment.jsonv2

package orient

import "encoding/json/jsontext"

// UnmarshalJSONFrom is UnmarshalJSON under the options of d.
func (m *Map[K, V]) UnmarshalJSONFrom(d *jsontext.Decoder) error { return m.encoder().ReadJSONFrom(d) }
