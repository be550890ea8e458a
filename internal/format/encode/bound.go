package encode

//lint:file-ignore U1000 the forms are used only as type arguments, which the check misses

import (
	"fmt"
	"iter"

	"github.com/aviary/aviary/internal/format/view"
)

// OfMap is the methods that read a dictionary of type T which is not a handle. To keep
// the field unexported, T embeds a type of its own that is defined as this one.
type OfMap[K comparable, V, T any, P mapPointer[K, V, T]] struct {
	methods[T, mapForm[K, V, T, P]]
}

// OfSet is OfMap for a set.
type OfSet[K comparable, T any, P setPointer[K, T]] struct {
	methods[T, setForm[K, T, P]]
}

type mapPointer[K comparable, V, T any] interface {
	*T
	view.Table
	All() iter.Seq2[K, V]
	Insert(K, V) (V, bool)
	Lookup(K) (V, bool)
}

type setPointer[K comparable, T any] interface {
	*T
	view.Table
	All() iter.Seq[K]
	Insert(K) bool
	Contains(K) bool
}

// A form is what differs between dictionaries and sets.
type form[T any] interface{ encoder(table *T) *Table }

type mapForm[K comparable, V, T any, P mapPointer[K, V, T]] struct{}

func (mapForm[K, V, T, P]) encoder(table *T) *Table {
	return &Table{View: view.Of[K, V](P(table)), Zero: table == nil, Shared: IsShared(table)}
}

type setForm[K comparable, T any, P setPointer[K, T]] struct{}

func (setForm[K, T, P]) encoder(table *T) *Table {
	return &Table{View: view.OfSet[K](P(table)), Zero: table == nil, Set: true}
}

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

// BindShared is Bind for a zero table that other goroutines may be encoding.
//
// Their value receivers can only read e with a plain load. It is one word, so by the Go
// memory model they see nil or table. Both are right: nil reads as empty, and the write
// that calls BindShared has yet to take effect.
//
//go:norace
//go:noinline
func BindShared[T any, F form[T], E ~struct{ methods[T, F] }](e *E, table *T) {
	*e = E{methods[T, F]{table: table}}
}

// Unmade is the panic of a write to a table that is not bound, up to the name of its
// constructor.
const Unmade = "aviary: write to a nil or zero table; make one with "

func (m methods[T, F]) encoder() *Table {
	var f F
	return f.encoder(m.table)
}

// IsZero reports whether the table is the zero value, for JSON's omitzero and YAML's
// omitempty.
func (m methods[T, F]) IsZero() bool { return m.table == nil }

// Format implements [fmt.Formatter].
func (m methods[T, F]) Format(f fmt.State, verb rune) { m.encoder().Print(f, verb) }

// MarshalJSON returns the JSON of a built-in map, or of a slice for a set.
func (m methods[T, F]) MarshalJSON() ([]byte, error) { return m.encoder().WriteJSON() }

// GobEncode returns the table in the saved format.
func (m methods[T, F]) GobEncode() ([]byte, error) { return m.encoder().WriteGob() }

// MarshalYAML returns the entries as a built-in map, or as a slice for a set.
func (m methods[T, F]) MarshalYAML() (any, error) { return m.encoder().Plain(), nil }

// Equal reports whether other has the same entries. It is for go-cmp, which follows
// pointers until it finds a method of this shape.
func (m methods[T, F]) Equal(other T) bool {
	var f F
	return m.encoder().Equal(f.encoder(&other))
}
