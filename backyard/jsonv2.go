//go:build go1.27 && goexperiment.jsonv2

package backyard

import "encoding/json/jsontext"

// UnmarshalJSONFrom is UnmarshalJSON under the options of d.
func (m *Map[K, V]) UnmarshalJSONFrom(d *jsontext.Decoder) error { return m.encoder().ReadJSONFrom(d) }

// UnmarshalJSONFrom is UnmarshalJSON under the options of d.
func (s *Set[K]) UnmarshalJSONFrom(d *jsontext.Decoder) error { return s.encoder().ReadJSONFrom(d) }
