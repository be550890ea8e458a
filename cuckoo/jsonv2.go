//go:build go1.27 && goexperiment.jsonv2

package cuckoo

import "encoding/json/jsontext"

// UnmarshalJSONFrom is UnmarshalJSON under the options of d.
func (m *Map[K, V]) UnmarshalJSONFrom(d *jsontext.Decoder) error { return m.encoder().ReadJSONFrom(d) }

// UnmarshalJSONFrom is UnmarshalJSON under the options of d.
func (m *StringMap[V]) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	return m.encoder().ReadJSONFrom(d)
}

// UnmarshalJSONFrom is UnmarshalJSON under the options of d.
func (s *Set[K]) UnmarshalJSONFrom(d *jsontext.Decoder) error { return s.encoder().ReadJSONFrom(d) }

// UnmarshalJSONFrom is UnmarshalJSON under the options of d.
func (m *Classic[K, V]) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	return m.encoder().ReadJSONFrom(d)
}

// MarshalJSONTo is MarshalJSON under the options of e.
func (m Map[K, V]) MarshalJSONTo(e *jsontext.Encoder) error { return m.encoder().WriteJSONTo(e) }

// MarshalJSONTo is MarshalJSON under the options of e.
func (m StringMap[V]) MarshalJSONTo(e *jsontext.Encoder) error { return m.encoder().WriteJSONTo(e) }

// MarshalJSONTo is MarshalJSON under the options of e.
func (s Set[K]) MarshalJSONTo(e *jsontext.Encoder) error { return s.encoder().WriteJSONTo(e) }
