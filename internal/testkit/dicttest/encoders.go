package dicttest

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"
)

var encoderTests = []test{
	{"EncodersGiveTheEntries", Subject.encodersGiveTheEntries},
	{"DeepEqualSeesEveryValue", Subject.deepEqualSeesEveryValue},
}

func (s Subject) encodersGiveTheEntries(t *testing.T) {
	if s.needGeneric(t); s.HasHasher {
		t.Skip("a zero value cannot be decoded into")
	}
	contents := func(table Table[uint64, uint64]) map[uint64]uint64 { return maps.Collect(table.All()) }
	d := s.Open.ints.must(t, Config[uint64]{})
	want := fill(d, 40)
	clone := d.clone()
	Encoders(t, d.Table, want, contents)

	d.Insert(1000, 1)
	Encoders(t, clone.Table, want, contents)
}

func (s Subject) deepEqualSeesEveryValue(t *testing.T) {
	s.eachHash(t, 0, func(t *testing.T, d *Dict[uint64, uint64]) {
		for key := range fill(d, 100) {
			if testing.Short() && key%8 != 0 {
				continue
			}
			a, b := d.clone(), d.clone()
			b.Insert(key, 1000)
			require.False(t, reflect.DeepEqual(a.Table, b.Table), "key %d", key)
		}
	})
}

// Encoders checks that the standard library treats table, which points to a dictionary
// or a set, as it does want, a built-in map or sorted slice with the same contents.
func Encoders[T, Plain any](t *testing.T, table T, want Plain, contents func(T) Plain) {
	t.Helper()
	pointer := reflect.ValueOf(table)

	// A holder is a pointer to a struct with the fields Pointer and Value.
	holder := func(p, v reflect.Value) reflect.Value {
		h := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "Pointer", Type: p.Type()}, {Name: "Value", Type: v.Type()}}))
		h.Elem().Field(0).Set(p)
		h.Elem().Field(1).Set(v)
		return h
	}
	full, plain := holder(pointer, pointer.Elem()), holder(reflect.ValueOf(want), reflect.ValueOf(want))
	decoded := func(decode func(into any) error) reflect.Value {
		t.Helper()
		h := reflect.New(full.Type().Elem())
		require.NoError(t, decode(h.Interface()))
		require.Equal(t, want, contents(h.Elem().Field(0).Interface().(T)))
		require.Equal(t, want, contents(h.Elem().Field(1).Addr().Interface().(T)))
		return h
	}

	text, err := json.Marshal(plain.Interface())
	require.NoError(t, err)
	fromJSON := decoded(func(into any) error { return json.Unmarshal(text, into) })
	for _, h := range []reflect.Value{full, full.Elem(), fromJSON} {
		got, err := json.Marshal(h.Interface())
		require.NoError(t, err)
		require.Equal(t, string(text), string(got))
	}
	for _, bad := range []string{`true`, `{"1":{}}`, `[[]]`, `{"7":7,"8":`} {
		require.Error(t, json.Unmarshal([]byte(bad), table), bad)
		require.Equal(t, want, contents(table))
	}
	require.NoError(t, json.Unmarshal([]byte(`{"Value":null}`), fromJSON.Interface()))
	require.Empty(t, contents(fromJSON.Elem().Field(1).Addr().Interface().(T)))
	zero, err := json.Marshal(reflect.New(full.Type().Elem()).Interface())
	require.NoError(t, err)
	require.Equal(t, `{"Pointer":null,"Value":null}`, string(zero))

	var stream bytes.Buffer
	require.NoError(t, gob.NewEncoder(&stream).Encode(full.Interface()))
	decoded(gob.NewDecoder(&stream).Decode)

	require.Equal(t, fmt.Sprintf("%+v", plain.Interface()), fmt.Sprintf("%+v", full.Interface()))
	for _, verb := range []string{"%v", "%#v", "%x", "%s"} {
		require.Equal(t, fmt.Sprintf(verb, want), fmt.Sprintf(verb, table), verb)
	}
	require.Equal(t, logged(want), logged(table))

	_, err = xml.Marshal(table)
	require.ErrorIs(t, err, errors.ErrUnsupported)
	require.ErrorIs(t, xml.Unmarshal([]byte("<a><b>1</b></a>"), table), errors.ErrUnsupported)
}

// logged returns what both of slog's handlers write for a value.
func logged[T any](value T) string {
	var out bytes.Buffer
	timeless := &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.TimeKey {
			return slog.Attr{}
		}
		return a
	}}
	slog.New(slog.NewTextHandler(&out, timeless)).Info("x", "t", value)
	slog.New(slog.NewJSONHandler(&out, timeless)).Info("x", "t", value)
	return out.String()
}
