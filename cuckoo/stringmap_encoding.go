package cuckoo

import (
	"encoding/xml"
	"fmt"

	"github.com/aviary/aviary/internal/format/encode"
)

// encoders returns the methods that read m.
func (m *StringMap[V]) encoders() (e encode.OfMap[string, V, StringMap[V], *StringMap[V]]) {
	if !m.IsZero() {
		encode.Bind(&e, m)
	}
	return e
}

func (m *StringMap[V]) target() encode.Target[string, V] {
	return encode.Target[string, V]{
		Table: m,
		Admit: admit,
		Make:  func() error { m.writable(); return nil },
		Null: func() {
			if m.t != nil {
				m.t = m.t.emptied()
			}
		},
	}
}

// IsZero is like [Map.IsZero].
func (m StringMap[V]) IsZero() bool { return m.t == nil }

// Equal is like [Map.Equal].
func (m StringMap[V]) Equal(other StringMap[V]) bool { return m.encoders().Equal(other) }

// Format is like [Map.Format].
func (m StringMap[V]) Format(f fmt.State, verb rune) { m.encoders().Format(f, verb) }

// MarshalJSON is like [Map.MarshalJSON].
func (m StringMap[V]) MarshalJSON() ([]byte, error) { return m.encoders().MarshalJSON() }

// UnmarshalJSON is like [Map.UnmarshalJSON].
func (m *StringMap[V]) UnmarshalJSON(data []byte) error { return m.target().JSON(data) }

// GobEncode is like [Map.GobEncode].
func (m StringMap[V]) GobEncode() ([]byte, error) { return m.encoders().GobEncode() }

// GobDecode is like [Map.GobDecode].
func (m *StringMap[V]) GobDecode(data []byte) error { return m.target().Gob(data) }

// MarshalYAML is like [Map.MarshalYAML].
func (m StringMap[V]) MarshalYAML() (any, error) { return m.encoders().MarshalYAML() }

// UnmarshalYAML is like [Map.UnmarshalYAML].
func (m *StringMap[V]) UnmarshalYAML(unmarshal func(any) error) error {
	return m.target().Decode(unmarshal)
}

// MarshalXML is like [Map.MarshalXML].
func (m StringMap[V]) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	return m.encoders().MarshalXML(e, start)
}

// UnmarshalXML is like [Map.UnmarshalXML].
func (m *StringMap[V]) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	return m.encoders().UnmarshalXML(d, start)
}
