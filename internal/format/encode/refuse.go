package encode

import (
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
)

// unsupported returns the error for an encoding that x, or what it points to, lacks.
//
//go:noinline
func unsupported(x any, what string) error {
	t := reflect.TypeOf(x)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return fmt.Errorf("aviary: %w: a %v cannot be %s", errors.ErrUnsupported, t, what)
}

// WriteXML returns the error of table's MarshalXML.
func WriteXML(table any) error { return unsupported(table, "written as XML") }

// ReadXML returns the error of table's UnmarshalXML.
func ReadXML(table any) error { return unsupported(table, "read from XML") }

// refusals is the methods for the encodings that a T lacks.
type refusals[T any] struct{}

// MarshalXML returns an error, as encoding/xml does for a built-in map.
func (refusals[T]) MarshalXML(*xml.Encoder, xml.StartElement) error {
	return WriteXML((*T)(nil))
}

// UnmarshalXML returns an error.
func (refusals[T]) UnmarshalXML(*xml.Decoder, xml.StartElement) error {
	return ReadXML((*T)(nil))
}

// UnmarshalYAML returns an error.
func (refusals[T]) UnmarshalYAML(func(any) error) error {
	return unsupported((*T)(nil), "read from YAML")
}

// PrintName prints the name of the type that pointer points to, which is not a table.
//
//go:noinline
func PrintName(f fmt.State, pointer any) { fmt.Fprintf(f, "%v{...}", reflect.TypeOf(pointer).Elem()) }

// NoJSON returns JSON's error for such a type. It is not an [errors.ErrUnsupported], which
// json/v2 forbids a type's methods to return.
//
//go:noinline
func NoJSON(pointer any) error {
	return fmt.Errorf("aviary: a %v has no form in JSON", reflect.TypeOf(pointer).Elem())
}

// NoYAML returns YAML's error for such a type.
func NoYAML(pointer any) error { return unsupported(pointer, "written as YAML, or read from it") }
