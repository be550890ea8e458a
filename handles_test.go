package aviary_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/antipersist/unionfind"
	"github.com/aviary/aviary/internal/testkit/everytable"
	"github.com/aviary/aviary/orient"
)

// A table's gob is its saved format, so gob in a table is also a test of Save and Load.
var codecs = map[string]everytable.Codec{
	"JSON": {Encode: json.Marshal, Decode: json.Unmarshal},
	"gob": {
		Encode: func(value any) ([]byte, error) {
			var data bytes.Buffer
			err := gob.NewEncoder(&data).Encode(value)
			return data.Bytes(), err
		},
		Decode: func(data []byte, into any) error { return gob.NewDecoder(bytes.NewReader(data)).Decode(into) },
	},
}

func TestATableSurvivesEveryEncoderInEveryPlace(t *testing.T) {
	for _, kind := range everytable.Kinds {
		for _, place := range everytable.Places {
			for name, codec := range codecs {
				t.Run(fmt.Sprint(kind.Type(), "/", place.Name, "/", name), func(t *testing.T) {
					everytable.Survives(t, kind, place, codec, everytable.Zero)
				})
			}
		}
	}
}

// call calls a method with zero arguments, but 1 for an int, and describes its results.
func call(method reflect.Value) (results []string) {
	args := make([]reflect.Value, method.Type().NumIn())
	for i := range args {
		if args[i] = reflect.New(method.Type().In(i)).Elem(); args[i].CanInt() {
			args[i].SetInt(1)
		}
	}
	for _, result := range method.Call(args) {
		switch n := 0; {
		case result.Type().CanSeq():
			result.Seq()(func(reflect.Value) bool { n++; return true })
			results = append(results, fmt.Sprint(n, " elements"))
		case result.Type().CanSeq2():
			result.Seq2()(func(_, _ reflect.Value) bool { n++; return true })
			results = append(results, fmt.Sprint(n, " pairs"))
		default:
			results = append(results, fmt.Sprint(result))
		}
	}
	return results
}

func TestNilAndZeroAreEmpty(t *testing.T) {
	writes := []string{
		"Insert", "InsertBytes", "Ref", "RefBytes", "Update", "Compute", "LookupOrInsert", "LookupOrCompute", "Grow", "Load", "LoadFile",
		"UnmarshalJSON", "UnmarshalJSONFrom", "GobDecode", "UnmarshalYAML", "Add", "Alloc", "Free", "Link", "Union",
	}
	// These have results that depend on more than the entries, or need a real argument.
	unlike := []string{"Stats", "Clone", "Probes"}
	skipped := []string{"Save", "SaveFile"}

	empties := []reflect.Value{
		reflect.ValueOf(orient.NewForest(0)), reflect.ValueOf(unionfind.New[int](0)),
		reflect.ValueOf(arena.NewFixed[int](nil)), reflect.ValueOf(arena.NewVariable[int](nil)),
	}
	for _, kind := range everytable.Kinds {
		empties = append(empties, kind.New().Value)
	}
	for _, empty := range empties {
		typ := empty.Type()
		for method := range typ.Methods() {
			if _, byValue := typ.Elem().MethodByName(method.Name); byValue || slices.Contains(writes, method.Name) || slices.Contains(skipped, method.Name) {
				continue
			}
			var want []string
			wantPanic := panicOf(func() { want = call(empty.Method(method.Index)) })
			for _, v := range []reflect.Value{reflect.Zero(typ), reflect.New(typ.Elem())} {
				var got []string
				require.Equal(t, wantPanic, panicOf(func() { got = call(v.Method(method.Index)) }), "%v.%s", typ, method.Name)
				if !slices.Contains(unlike, method.Name) {
					require.Equal(t, want, got, "%v.%s", typ, method.Name)
				}
			}
		}
	}
}

func TestAWriteToANilTableNamesItsConstructor(t *testing.T) {
	for _, kind := range everytable.Kinds {
		pointer := reflect.PointerTo(kind.Type())
		require.Contains(t, panicOf(func() { everytable.Table{Value: reflect.Zero(pointer)}.Fill(0, 1) }), "New", pointer)

		// A zero value is ready to use, or says the same.
		zero := everytable.Table{Value: reflect.New(kind.Type())}
		if message := panicOf(func() { zero.Fill(0, 1) }); message == "<nil>" {
			require.NoError(t, zero.Holds(0, 1))
		} else {
			require.Contains(t, message, "New", pointer)
		}
	}
}
