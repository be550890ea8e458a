package cuckoo

import (
	"encoding/xml"
	"fmt"

	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
)

// encoder returns m as the encoders see it.
//
//go:noinline
func (m *Map[K, V]) encoder() *encode.Table {
	return &encode.Table{
		View: view.Of(m),
		Zero: m == nil || m.t == nil,
		Make: func() error { m.writable(); return nil },
		Null: func() { m.t = (*mapTable[K, V])(m.table().Emptied()) },
	}
}

// IsZero reports whether m is the zero Map, which JSON's tag omitzero and YAML's
// omitempty omit. JSON's omitempty omits no struct.
func (m Map[K, V]) IsZero() bool { return m.t == nil }

// Equal reports whether m and other have the same entries. It compares values by
// their own method Equal, or else deeply. It is for go-cmp; [aviary.Equal] is faster.
func (m Map[K, V]) Equal(other Map[K, V]) bool { return m.encoder().Equal(other.encoder()) }

// Format implements [fmt.Formatter]. Under every verb and flag, m prints as a
// built-in map with its entries would, sorted by key; the zero Map prints as a
// nil one. It copies the entries to do so.
func (m Map[K, V]) Format(f fmt.State, verb rune) { m.encoder().Print(f, verb) }

// MarshalJSON returns what encoding/json gives for a built-in map with the entries of
// m: an object sorted by key, or null for the zero Map. It copies the entries to do so.
func (m Map[K, V]) MarshalJSON() ([]byte, error) { return m.encoder().WriteJSON() }

// UnmarshalJSON adds the members of a JSON object to m, as encoding/json does to a
// built-in map. A null gives m a new, empty table with the same Config, and leaves
// copies of m alone. On error it adds nothing.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error { return m.encoder().ReadJSON(data) }

// GobEncode returns the bytes that [aviary.Save] writes.
func (m Map[K, V]) GobEncode() ([]byte, error) { return m.encoder().WriteGob() }

// GobDecode adds the entries of a saved dictionary to m. On error it adds nothing.
func (m *Map[K, V]) GobDecode(data []byte) error { return m.encoder().ReadGob(data) }

// MarshalYAML returns a built-in map with the entries of m, for go.yaml.in/yaml.
func (m Map[K, V]) MarshalYAML() (any, error) { return m.encoder().Plain(), nil }

// UnmarshalYAML adds the entries of a YAML mapping to m. On error it adds nothing.
func (m *Map[K, V]) UnmarshalYAML(unmarshal func(any) error) error {
	return m.encoder().Decode(unmarshal)
}

// MarshalXML returns an error, as encoding/xml does for a built-in map.
func (m Map[K, V]) MarshalXML(*xml.Encoder, xml.StartElement) error { return encode.WriteXML(m) }

// UnmarshalXML returns an error.
func (m *Map[K, V]) UnmarshalXML(*xml.Decoder, xml.StartElement) error { return encode.ReadXML(m) }
