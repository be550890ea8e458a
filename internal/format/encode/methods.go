package encode

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// methods is the methods that read a table of type T, which has the form F.
//
// They have value receivers, and reach the table through a pointer. So they are also
// in the method set of T, where the libraries look when they meet a table that is not
// addressable, and yet never copy its lock.
type methods[T any, F form[T]] struct {
	refusals[T]
	table *T // nil in the zero value of T
}

// Bind makes e the methods of table. Its constructors and Clone must call it, and so
// must its writes, in case it has been moved by assignment.
func Bind[T any, F form[T], E ~struct{ methods[T, F] }](e *E, table *T) {
	*e = E{methods[T, F]{table: table}}
}

// Unmade is the panic of a write to a table that is not bound, up to the name of its
// constructor.
const Unmade = "aviary: write to a nil or zero table; make one with "

// IsZero reports whether the table is the zero value, for JSON's omitzero and YAML's
// omitempty.
func (m methods[T, F]) IsZero() bool { return m.table == nil }

// plain returns the entries as a built-in map or slice, which is nil for a zero table.
func (m methods[T, F]) plain() any {
	var f F
	return f.plain(m.table)
}

// Format implements [fmt.Formatter].
func (m methods[T, F]) Format(f fmt.State, verb rune) {
	fmt.Fprintf(f, fmt.FormatString(f, verb), m.plain())
}

// MarshalJSON implements [json.Marshaler].
func (m methods[T, F]) MarshalJSON() ([]byte, error) { return marshalJSON(m.plain()) }

func marshalJSON(plain any) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false) // the caller's encoder escapes the result if it is set to
	err := encoder.Encode(plain)
	return bytes.TrimSuffix(out.Bytes(), []byte("\n")), err
}

// GobEncode returns the table in the saved format.
func (m methods[T, F]) GobEncode() ([]byte, error) {
	var f F
	var out wipingBuffer
	if err := f.save(&out, m.table); err != nil {
		clear(out)
		return nil, err
	}
	return out, nil
}

// A wipingBuffer leaves no copy behind as it grows.
type wipingBuffer []byte

func (b *wipingBuffer) Write(p []byte) (int, error) {
	if old := *b; cap(old)-len(old) < len(p) {
		*b = append(make([]byte, 0, 2*len(old)+len(p)), old...)
		clear(old)
	}
	*b = append(*b, p...)
	return len(p), nil
}

// MarshalYAML returns the entries as a built-in map, or as a slice for a set.
func (m methods[T, F]) MarshalYAML() (any, error) { return m.plain(), nil }

// Equal reports whether other has the same entries. It is for go-cmp, which follows
// pointers until it finds a method of this shape.
func (m methods[T, F]) Equal(other T) bool {
	var f F
	return f.equal(m.table, &other)
}
