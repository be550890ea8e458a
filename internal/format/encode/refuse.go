package encode

import (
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
