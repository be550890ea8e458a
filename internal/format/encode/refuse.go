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

// Opaque is for a structure of type T that is not a table, and has no encoding. It
// gives every encoder an error, and fmt only the name of the type.
type Opaque[T any] struct{ opaque[T] }

type opaque[T any] struct{ refusals[T] }

// Format implements [fmt.Formatter].
func (opaque[T]) Format(f fmt.State, _ rune) { fmt.Fprintf(f, "%v{...}", reflect.TypeFor[T]()) }

// noJSON is not an [errors.ErrUnsupported], which json/v2 forbids these methods to return.
func noJSON[T any]() error {
	return fmt.Errorf("aviary: a %v has no form in JSON", reflect.TypeFor[T]())
}

// MarshalJSON returns an error.
func (opaque[T]) MarshalJSON() ([]byte, error) { return nil, noJSON[T]() }

// UnmarshalJSON returns an error.
func (opaque[T]) UnmarshalJSON([]byte) error { return noJSON[T]() }

// MarshalYAML returns an error.
func (opaque[T]) MarshalYAML() (any, error) { return nil, unsupported((*T)(nil), "written as YAML") }
