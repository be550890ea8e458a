package encode

import (
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
)

// refusals is the methods for the encodings that no table of type T has.
type refusals[T any] struct{}

func unsupported[T any](what string) error {
	return fmt.Errorf("aviary: %w: a %v cannot be %s", errors.ErrUnsupported, reflect.TypeFor[T](), what)
}

// MarshalXML returns an error, as encoding/xml does for a built-in map.
func (refusals[T]) MarshalXML(*xml.Encoder, xml.StartElement) error {
	return unsupported[T]("written as XML")
}

// UnmarshalXML returns an error.
func (refusals[T]) UnmarshalXML(*xml.Decoder, xml.StartElement) error {
	return unsupported[T]("read from XML")
}

// UnmarshalYAML returns an error.
func (refusals[T]) UnmarshalYAML(func(any) error) error { return unsupported[T]("read from YAML") }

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
func (opaque[T]) MarshalYAML() (any, error) { return nil, unsupported[T]("written as YAML") }
