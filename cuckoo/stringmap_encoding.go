package cuckoo

import (
	"encoding/xml"
	"fmt"
	"reflect"

	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
)

// encoder returns m as the encoders see it.
//
//go:noinline
func (m *StringMap[V]) encoder() *encode.Table {
	return &encode.Table{
		View:  view.Of(m),
		Zero:  m == nil || m.t == nil,
		Admit: admitValue,
		Make:  func() error { m.writable(); return nil },
		Null:  func() { m.t = (*stringMapTable[V])(m.table().emptied()) },
	}
}

func admitValue(key reflect.Value) error { return admit(key.String()) }

// IsZero is like [Map.IsZero].
func (m StringMap[V]) IsZero() bool { return m.t == nil }

// Equal is like [Map.Equal].
func (m StringMap[V]) Equal(other StringMap[V]) bool { return m.encoder().Equal(other.encoder()) }

// Format is like [Map.Format].
func (m StringMap[V]) Format(f fmt.State, verb rune) { m.encoder().Print(f, verb) }

// MarshalJSON is like [Map.MarshalJSON].
func (m StringMap[V]) MarshalJSON() ([]byte, error) { return m.encoder().WriteJSON() }

// UnmarshalJSON is like [Map.UnmarshalJSON].
func (m *StringMap[V]) UnmarshalJSON(data []byte) error { return m.encoder().ReadJSON(data) }

// GobEncode is like [Map.GobEncode].
func (m StringMap[V]) GobEncode() ([]byte, error) { return m.encoder().WriteGob() }

// GobDecode is like [Map.GobDecode].
func (m *StringMap[V]) GobDecode(data []byte) error { return m.encoder().ReadGob(data) }

// MarshalYAML is like [Map.MarshalYAML].
func (m StringMap[V]) MarshalYAML() (any, error) { return m.encoder().Plain(), nil }

// UnmarshalYAML is like [Map.UnmarshalYAML].
func (m *StringMap[V]) UnmarshalYAML(unmarshal func(any) error) error {
	return m.encoder().Decode(unmarshal)
}

// MarshalXML is like [Map.MarshalXML].
func (m StringMap[V]) MarshalXML(*xml.Encoder, xml.StartElement) error { return encode.WriteXML(m) }

// UnmarshalXML is like [Map.UnmarshalXML].
func (m *StringMap[V]) UnmarshalXML(*xml.Decoder, xml.StartElement) error { return encode.ReadXML(m) }
