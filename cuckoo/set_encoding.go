package cuckoo

import (
	"encoding/xml"
	"fmt"
	"io"

	"github.com/aviary/aviary/internal/format/atomicfile"
	"github.com/aviary/aviary/internal/format/encode"
)

// encoders returns the methods that read s.
func (s *Set[K]) encoders() (e encode.OfSet[K, Set[K], *Set[K]]) {
	if !s.IsZero() {
		encode.Bind(&e, s)
	}
	return e
}

func (s *Set[K]) target() encode.Target[K, struct{}] {
	t := s.asMap().target()
	t.Set = true
	return t
}

// IsZero is like [Map.IsZero].
func (s Set[K]) IsZero() bool { return s.m.t == nil }

// Equal is like [Map.Equal].
func (s Set[K]) Equal(other Set[K]) bool { return s.encoders().Equal(other) }

// Format implements [fmt.Formatter]. It prints s as a sorted slice.
func (s Set[K]) Format(f fmt.State, verb rune) { s.encoders().Format(f, verb) }

// MarshalJSON returns a sorted array, or null for the zero Set.
func (s Set[K]) MarshalJSON() ([]byte, error) { return s.encoders().MarshalJSON() }

// UnmarshalJSON is like [Map.UnmarshalJSON], for an array.
func (s *Set[K]) UnmarshalJSON(data []byte) error { return s.target().JSON(data) }

// GobEncode is like [Map.GobEncode].
func (s Set[K]) GobEncode() ([]byte, error) { return s.encoders().GobEncode() }

// GobDecode is like [Map.GobDecode].
func (s *Set[K]) GobDecode(data []byte) error { return s.target().Gob(data) }

// MarshalYAML returns the keys as a sorted slice, for go.yaml.in/yaml.
func (s Set[K]) MarshalYAML() (any, error) { return s.encoders().MarshalYAML() }

// UnmarshalYAML is like [Map.UnmarshalYAML], for a sequence.
func (s *Set[K]) UnmarshalYAML(unmarshal func(any) error) error { return s.target().Decode(unmarshal) }

// MarshalXML is like [Map.MarshalXML].
func (s Set[K]) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	return s.encoders().MarshalXML(e, start)
}

// UnmarshalXML is like [Map.UnmarshalXML].
func (s *Set[K]) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	return s.encoders().UnmarshalXML(d, start)
}

// Save writes s as [aviary.Save] writes a dictionary from K to struct{}, in linear
// time and constant memory. Its order may reveal how the Set came about.
func (s *Set[K]) Save(w io.Writer) error { return encode.SaveSet(w, s) }

// SaveFile is Save to the named file, by the rules of [aviary.SaveFile].
func (s *Set[K]) SaveFile(name string) error { return atomicfile.Write(name, s.Save) }

// Load adds the keys of a saved set, or of any saved dictionary from K to struct{},
// by the rules of [aviary.Load]: all or nothing, in linear time, and with a temporary
// copy of the keys.
func (s *Set[K]) Load(r io.Reader) error { return s.target().Load(r) }

// LoadFile is Load from the named file, by the rules of [aviary.LoadFile].
func (s *Set[K]) LoadFile(name string) error { return s.target().LoadFile(name) }
