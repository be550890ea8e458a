package everytable

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"
)

// A Codec is a way to encode a value, and to decode into one.
type Codec struct {
	Encode func(value any) ([]byte, error)
	Decode func(data []byte, into any) error
}

// A Place is a way to hold two values of one type, each as the field M of a struct.
type Place struct {
	Name string

	typ func(k Kind, holder reflect.Type) reflect.Type
	put func(container reflect.Value, i int, holder reflect.Value)
	get func(container reflect.Value, i int) reflect.Value
}

var names = [2]reflect.Value{reflect.ValueOf("a"), reflect.ValueOf("b")}

// The places.
var (
	InFields = Place{
		"fields",
		func(_ Kind, h reflect.Type) reflect.Type {
			return reflect.StructOf([]reflect.StructField{{Name: "A", Type: h}, {Name: "B", Type: h}})
		},
		func(c reflect.Value, i int, h reflect.Value) { c.Field(i).Set(h) },
		reflect.Value.Field,
	}
	InSlice = Place{
		"slice",
		func(_ Kind, h reflect.Type) reflect.Type { return reflect.SliceOf(h) },
		func(c reflect.Value, _ int, h reflect.Value) { c.Set(reflect.Append(c, h)) },
		reflect.Value.Index,
	}
	InMap = Place{
		"map",
		func(_ Kind, h reflect.Type) reflect.Type { return reflect.MapOf(names[0].Type(), h) },
		func(c reflect.Value, i int, h reflect.Value) {
			if c.IsNil() {
				c.Set(reflect.MakeMap(c.Type()))
			}
			c.SetMapIndex(names[i], h)
		},
		func(c reflect.Value, i int) reflect.Value { return c.MapIndex(names[i]) },
	}
	InTable = Place{
		"table",
		func(k Kind, _ reflect.Type) reflect.Type { return k.outer },
		func(c reflect.Value, i int, h reflect.Value) {
			c.Addr().MethodByName("Insert").Call([]reflect.Value{names[i], h})
		},
		func(c reflect.Value, i int) reflect.Value {
			return c.Addr().MethodByName("Get").Call(names[i : i+1])[0]
		},
	}

	Places = []Place{InFields, InSlice, InMap, InTable}
)

func holderOf(t reflect.Type) reflect.Type {
	return reflect.StructOf([]reflect.StructField{{Name: "M", Type: t}})
}

// Hold returns a pointer to a new container with copies of two values.
func (p Place) Hold(k Kind, a, b reflect.Value) reflect.Value {
	c := reflect.New(p.typ(k, holderOf(a.Type())))
	for i, value := range []reflect.Value{a, b} {
		h := reflect.New(holderOf(value.Type())).Elem()
		h.Field(0).Set(value)
		p.put(c.Elem(), i, h)
	}
	return c
}

// Table returns a copy of the ith table in a container.
func (p Place) Table(container reflect.Value, i int) Table {
	held := p.get(container.Elem(), i).Field(0)
	t := reflect.New(held.Type())
	t.Elem().Set(held)
	return Table{t}
}

// Survives takes two tables of a kind through a codec in a place. Then it grows, shrinks and
// clears the first that came out, and after each step takes them through again. Before decoding
// it calls target for the pointer to decode into.
func Survives(t *testing.T, k Kind, p Place, c Codec, target func(container reflect.Value) reflect.Value) {
	through := func(container reflect.Value, end int) reflect.Value {
		t.Helper()
		data, err := c.Encode(container.Interface())
		require.NoError(t, err)
		decoded := target(container)
		require.NoError(t, c.Decode(data, decoded.Interface()))
		require.NoError(t, p.Table(decoded, 0).Holds(0, end))
		require.NoError(t, p.Table(decoded, 1).Holds(5000, 5001))
		return decoded
	}
	container := through(p.Hold(k, k.New().Fill(0, 3).Elem(), k.New().Fill(5000, 5001).Elem()), 3)
	first := p.Table(container, 0)
	first.Fill(3, 300)
	through(through(container, 300), 300)
	through(container, first.Drop(2, 300))
	first.MethodByName("Clear").Call(nil)
	first.Fill(0, 1)
	through(container, 1)
}

// Zero is a target for Survives: a pointer to a zero container.
func Zero(container reflect.Value) reflect.Value { return reflect.New(container.Type().Elem()) }
