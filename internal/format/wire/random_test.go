package wire

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/format/view"
)

var (
	timeType = reflect.TypeFor[time.Time]()
	integers = typesOf(int8(0), int16(0), int32(0), int64(0), 0, uint8(0), uint16(0), uint32(0), uint64(0), uint(0))
	floats   = typesOf(float32(0), 0.0)
	leaves   = slices.Concat(integers, floats, typesOf(false, "", complex64(0), time.Time{}))
)

func typesOf(values ...any) (types []reflect.Type) {
	for _, v := range values {
		types = append(types, reflect.TypeOf(v))
	}
	return types
}

// A maker makes random types and values.
type maker struct{ *rand.Rand }

func (m maker) pick(types []reflect.Type) reflect.Type { return types[m.IntN(len(types))] }

func (m maker) typ(depth int) reflect.Type {
	switch n := m.IntN(8); {
	case depth == 0 || n == 0:
		return m.pick(leaves)
	case n == 1:
		return reflect.PointerTo(m.typ(depth - 1))
	case n == 2:
		return reflect.SliceOf(m.typ(depth - 1))
	case n == 3:
		return reflect.ArrayOf(m.IntN(3), m.typ(depth-1))
	case n == 4:
		return reflect.MapOf(m.pick(append(typesOf("", [2]int8{}), integers...)), m.typ(depth-1))
	}
	var fields []reflect.StructField
	for i := range m.IntN(5) {
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("F", i), Type: m.typ(depth - 1)})
	}
	return reflect.StructOf(fields)
}

func (m maker) value(t reflect.Type) reflect.Value {
	v, n := reflect.New(t).Elem(), m.IntN(4)
	switch bits := m.Uint64() >> (m.IntN(2) * 58); {
	case t == timeType:
		v.Set(reflect.ValueOf(time.Unix(int64(bits>>30), 0).UTC()))
	case v.CanInt():
		v.SetInt(int64(bits))
	case v.CanUint():
		v.SetUint(bits)
	case v.CanFloat():
		v.SetFloat(float64(bits) / 4)
	case v.CanComplex():
		v.SetComplex(complex(float64(n), 0.5))
	case t.Kind() == reflect.Bool:
		v.SetBool(n > 1)
	case t.Kind() == reflect.String:
		v.SetString(fmt.Sprint(bits)[:min(n, 1)])
	case t.Kind() == reflect.Struct:
		for i := range t.NumField() {
			v.Field(i).Set(m.value(t.Field(i).Type))
		}
	case t.Kind() != reflect.Array && n == 0:
	case t.Kind() == reflect.Pointer:
		v.Set(m.value(t.Elem()).Addr())
	case t.Kind() == reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range n - 1 {
			v.SetMapIndex(m.value(t.Key()), m.value(t.Elem()))
		}
	default:
		if t.Kind() == reflect.Slice {
			v.Set(reflect.MakeSlice(t, n-1, n-1))
		}
		for i := range v.Len() {
			v.Index(i).Set(m.value(t.Elem()))
		}
	}
	return v
}

// changed returns t with some of the changes that a program makes, and now and then one that no
// option allows.
func (m maker) changed(t reflect.Type) reflect.Type {
	switch n := m.IntN(100); {
	case n == 0:
		return m.typ(1)
	case n < 8:
		return reflect.PointerTo(t)
	case n < 40 && t.Kind() == reflect.Pointer:
		return m.changed(t.Elem())
	case n < 40 && slices.Contains(integers, t):
		return m.pick(integers)
	case n < 40 && slices.Contains(floats, t):
		return m.pick(floats)
	case slices.Contains(leaves, t):
		return t
	case t.Kind() == reflect.Pointer:
		return reflect.PointerTo(m.changed(t.Elem()))
	case t.Kind() == reflect.Slice:
		return reflect.SliceOf(m.changed(t.Elem()))
	case t.Kind() == reflect.Array:
		return reflect.ArrayOf(t.Len(), m.changed(t.Elem()))
	case t.Kind() == reflect.Map:
		return reflect.MapOf(t.Key(), m.changed(t.Elem()))
	}
	var fields []reflect.StructField
	for f := range t.Fields() {
		if m.IntN(8) != 0 {
			fields = append(fields, reflect.StructField{Name: f.Name, Type: m.changed(f.Type)})
		}
	}
	if m.IntN(3) == 0 {
		fields = append(fields, reflect.StructField{Name: "Added", Type: m.typ(1)})
	}
	m.Shuffle(len(fields), func(i, j int) { fields[i], fields[j] = fields[j], fields[i] })
	return reflect.StructOf(fields)
}

// isReference reports whether t is a pointer that is saved apart from what it points to.
func isReference(t reflect.Type) bool { return t.Kind() == reflect.Pointer && t.Elem() != timeType }

// convertible is the rules for types, written from their definition.
func convertible(from, to reflect.Type, drop bool) bool {
	switch {
	case isReference(from) && isReference(to):
		return convertible(from.Elem(), to.Elem(), drop)
	case isReference(from):
		return !isReference(from.Elem()) && convertible(from.Elem(), to, drop)
	case isReference(to):
		return !isReference(to.Elem()) && convertible(from, to.Elem(), drop)
	case from == timeType || to == timeType || from.Kind() == reflect.Pointer || to.Kind() == reflect.Pointer:
		return (from == timeType || from.Kind() == reflect.Pointer) && (to == timeType || to.Kind() == reflect.Pointer)
	case slices.Contains(integers, from) && slices.Contains(integers, to), slices.Contains(floats, from) && slices.Contains(floats, to):
		return true
	case from.Kind() != to.Kind(), from.Kind() == reflect.Array && from.Len() != to.Len(), from.Kind() == reflect.Map && from.Key() != to.Key():
		return false
	case from.Kind() != reflect.Struct:
		return slices.Contains(leaves, from) || convertible(from.Elem(), to.Elem(), drop)
	}
	common := from.NumField() == 0 || to.NumField() == 0
	for f := range from.Fields() {
		g, ok := to.FieldByName(f.Name)
		if common = common || ok; ok && !convertible(f.Type, g.Type, drop) || !ok && !drop {
			return false
		}
	}
	return common
}

// convert is the rules for values. It clears fits if a number does not.
func convert(v reflect.Value, t reflect.Type, fits *bool) reflect.Value {
	exact := func(v reflect.Value) string { return fmt.Sprint(v) }
	to := reflect.New(t).Elem()
	switch {
	case isReference(t) && !isReference(v.Type()):
		to.Set(convert(v, t.Elem(), fits).Addr())
	case (v.Kind() == reflect.Pointer || v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.IsNil():
	case v.Kind() == reflect.Pointer && isReference(v.Type()) && !isReference(t):
		return convert(v.Elem(), t, fits)
	case t.Kind() == reflect.Pointer && v.Kind() == reflect.Pointer:
		to.Set(convert(v.Elem(), t.Elem(), fits).Addr())
	case t.Kind() == reflect.Pointer:
		to.Set(convert(v, t.Elem(), fits).Addr())
	case v.Kind() == reflect.Pointer:
		return convert(v.Elem(), t, fits)
	case v.CanFloat():
		to.SetFloat(v.Float())
		*fits = *fits && !math.IsInf(to.Float(), 0) && big.NewFloat(to.Float()).Cmp(big.NewFloat(v.Float())) == 0
	case slices.Contains(leaves, t):
		to.Set(v.Convert(t))
		*fits = *fits && exact(to) == exact(v)
	case t.Kind() == reflect.Struct:
		for f, field := range v.Fields() {
			if target := to.FieldByName(f.Name); target.IsValid() {
				target.Set(convert(field, target.Type(), fits))
			}
		}
	case t.Kind() == reflect.Map:
		to.Set(reflect.MakeMap(t))
		for key, value := range v.Seq2() {
			to.SetMapIndex(key, convert(value, t.Elem(), fits))
		}
	default:
		if t.Kind() == reflect.Slice {
			to.Set(reflect.MakeSlice(t, v.Len(), v.Len()))
		}
		for i := range v.Len() {
			to.Index(i).Set(convert(v.Index(i), t.Elem(), fits))
		}
	}
	return to
}

func saveOne(t *testing.T, v reflect.Value) []byte {
	var file bytes.Buffer
	types := view.Types{Key: reflect.TypeFor[struct{}](), Value: v.Type()}
	run := types.NewRun(1)
	run.Values().Index(0).Set(v)
	require.NoError(t, Write(&file, types, 1, slices.Values([]view.Run{run}), Style{}))
	return file.Bytes()
}

func loadOne(file []byte, t reflect.Type, rules Rules) (value any, err error) {
	err = Read(bytes.NewReader(file), Target{Types: view.Types{Key: reflect.TypeFor[struct{}](), Value: t}, Commit: func(b *Batch) error {
		value = b.Runs()[0].Values().Index(0).Interface()
		return nil
	}}, rules)
	return value, err
}

func TestRandomTypesFollowTheRules(t *testing.T) {
	m, outcomes, rounds := maker{rand.New(rand.NewPCG(1, 2))}, map[string]int{}, 3000
	if testing.Short() {
		rounds = 500
	}
	for range rounds {
		from := m.typ(4)
		v := m.value(from)
		file := saveOne(t, v)
		got, err := loadOne(file, from, Rules{})
		require.NoError(t, err, from)
		require.Equal(t, v.Interface(), got)

		to := m.changed(from)
		_, err = loadOne(file, to, Rules{})
		require.Equal(t, to == from, err == nil, "%v as %v: %v", from, to, err)
		for _, drop := range []bool{false, true} {
			got, err := loadOne(file, to, Rules{true, drop})
			if !convertible(from, to, drop) {
				require.ErrorIs(t, err, ErrType, "%v as %v", from, to)
				outcomes["refused"]++
				continue
			}
			fits := true
			if want := convert(v, to, &fits); fits {
				require.NoError(t, err, "%v as %v", from, to)
				require.Equal(t, want.Interface(), got, "%v as %v", from, to)
				outcomes["loaded"]++
			} else {
				require.ErrorContains(t, err, "does not fit", "%v as %v", from, to)
				outcomes["too large"]++
			}
		}
	}
	for _, outcome := range []string{"refused", "loaded", "too large"} {
		require.Greater(t, outcomes[outcome], rounds/25, outcome)
	}
}
