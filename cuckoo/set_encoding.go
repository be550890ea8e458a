package cuckoo

import (
	"encoding/xml"
	"fmt"
	"io"

	"github.com/aviary/aviary/internal/format/encode"
)

// encoder returns s as the encoders see it.
//
//go:noinline
func (s *Set[K]) encoder() *encode.Table {
	t := s.asMap().encoder()
	t.Set = true
	return t
}

// IsZero is like [Map.IsZero].
func (s Set[K]) IsZero() bool { return s.m.t == nil }

// Equal is like [Map.Equal].
func (s Set[K]) Equal(other Set[K]) bool { return s.encoder().Equal(other.encoder()) }

// Format implements [fmt.Formatter]. It prints s as a sorted slice.
func (s Set[K]) Format(f fmt.State, verb rune) { s.encoder().Print(f, verb) }

// MarshalJSON returns a sorted array, or null for the zero Set.
func (s Set[K]) MarshalJSON() ([]byte, error) { return s.encoder().WriteJSON() }

// UnmarshalJSON is like [Map.UnmarshalJSON], for an array.
func (s *Set[K]) UnmarshalJSON(data []byte) error { return s.encoder().ReadJSON(data) }

// GobEncode is like [Map.GobEncode].
func (s Set[K]) GobEncode() ([]byte, error) { return s.encoder().WriteGob() }

// GobDecode is like [Map.GobDecode].
func (s *Set[K]) GobDecode(data []byte) error { return s.encoder().ReadGob(data) }

// MarshalYAML returns the keys as a sorted slice, for go.yaml.in/yaml.
func (s Set[K]) MarshalYAML() (any, error) { return s.encoder().Plain(), nil }

// UnmarshalYAML is like [Map.UnmarshalYAML], for a sequence.
func (s *Set[K]) UnmarshalYAML(unmarshal func(any) error) error { return s.encoder().Decode(unmarshal) }

// MarshalXML is like [Map.MarshalXML].
func (s Set[K]) MarshalXML(*xml.Encoder, xml.StartElement) error { return encode.WriteXML(s) }

// UnmarshalXML is like [Map.UnmarshalXML].
func (s *Set[K]) UnmarshalXML(*xml.Decoder, xml.StartElement) error { return encode.ReadXML(s) }

// Save writes s as [aviary.Save] writes a dictionary from K to struct{}, in linear
// time and constant memory. Its order may reveal how the Set came about.
func (s *Set[K]) Save(w io.Writer) error { return s.encoder().Save(w) }

// SaveFile is Save to the named file, by the rules of [aviary.SaveFile].
func (s *Set[K]) SaveFile(name string) error { return s.encoder().SaveFile(name) }

// Load adds the keys of a saved set, or of any saved dictionary from K to struct{},
// by the rules of [aviary.Load]: all or nothing, in linear time, and with a temporary
// copy of the keys.
func (s *Set[K]) Load(r io.Reader) error { return s.encoder().Load(r) }

// LoadFile is Load from the named file, by the rules of [aviary.LoadFile].
func (s *Set[K]) LoadFile(name string) error { return s.encoder().LoadFile(name) }
