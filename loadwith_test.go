package aviary_test

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
)

var (
	byName   = aviary.LoadOptions{ByName: true}
	dropping = aviary.LoadOptions{ByName: true, DropFields: true}
)

// becomes saves a value and loads it as a V.
func becomes[V, Old any](t *testing.T, old Old, o aviary.LoadOptions) (value V, err error) {
	loaded := listOf[V]()
	if err := aviary.LoadWith(bytes.NewReader(saved(t, listOf(old))), loaded, o); err != nil {
		require.Equal(t, []error{aviary.ErrType}, causesOf(err))
		require.Zero(t, loaded.Len())
		return value, err
	}
	return loaded.values[0], nil
}

func second[V any](_ V, err error) error { return err }

func TestAnErrorNamesTheFieldAndBothTypes(t *testing.T) {
	type address struct{ Zip string }
	type before struct {
		Homes []address
		Age   int64
	}
	old := before{[]address{{"N1"}}, -300}
	for message, err := range map[string]error{
		`field Homes[].Zip is "string" in the file and int in the program`: second(becomes[struct{ Homes []struct{ Zip int } }](t, old, dropping)),
		`the file has field "Homes", which is "[]struct{Zip string}"`:      second(becomes[struct{ Age int }](t, old, byName)),
		"in field Age, -300 does not fit the program's int8":               second(becomes[struct{ Age int8 }](t, old, dropping)),
		"in field Age, -300 does not fit the program's uint64":             second(becomes[struct{ Age uint64 }](t, old, dropping)),
		"which have no field in common":                                    second(becomes[struct{ C, D int }](t, old, dropping)),
		`the value is "int64" in the file and float64`:                     second(becomes[float64](t, int64(1), dropping)),
		"18446744073709551615 does not fit the program's int64":            second(becomes[int64](t, uint64(math.MaxUint64), byName)),
		"0.1 does not fit the program's float32":                           second(becomes[float32](t, 0.1, byName)),
		`the value is "[2]int8" in the file and [3]int8`:                   second(becomes[[3]int8](t, [2]int8{}, dropping)),
		`a key is "int8" in the file and int16 in the program`:             second(becomes[map[int16]int](t, map[int8]int{}, dropping)),
		`the value is "**int8" in the file and int8`:                       second(becomes[int8](t, new(*int8), dropping)),
	} {
		require.ErrorContains(t, err, message)
	}
	require.ErrorContains(t, aviary.LoadWith(bytes.NewReader(saved(t, listOf(1))), cuckoo.New[int, int](0), dropping), "keys must match exactly")
}

func TestLoadSaysWhenLoadWithWouldWork(t *testing.T) {
	type ab struct{ A, B int32 }
	var strict aviary.LoadOptions
	for advice, err := range map[string]error{
		"with ByName$":                     second(becomes[struct{ B, A, C int64 }](t, ab{}, strict)),
		"with ByName and DropFields$":      second(becomes[struct{ A int32 }](t, ab{}, aviary.LoadOptions{DropFields: true})),
		"with ByName, if its numbers fit$": second(becomes[struct{ A, B int8 }](t, ab{}, strict)),
		"string in the program$":           second(becomes[struct{ A, B string }](t, ab{}, strict)),
	} {
		require.Regexp(t, advice, err)
	}
}

func TestATypeThatMarshalsItselfMayGainOrLoseItsPointer(t *testing.T) {
	type before struct {
		A       time.Time
		B, C    *time.Time
		D, Gone level
	}
	type after struct {
		A    *time.Time
		B, C time.Time
		D    *level
	}
	got, err := becomes[after](t, before{noon, &noon, nil, 3, 4}, dropping)
	require.NoError(t, err)
	require.Equal(t, after{&noon, noon, time.Time{}, new(level(3))}, got)
}

func TestTheRulesReachNestedTablesAndGob(t *testing.T) {
	type before struct{ A, B int8 }
	type after struct{ B, C int16 }
	inner := cuckoo.New[int, before](0)
	inner.Insert(1, before{2, 3})

	require.ErrorContains(t, second(becomes[*cuckoo.Map[int, after]](t, inner, aviary.LoadOptions{})), "LoadWith can load it")
	require.ErrorContains(t, second(becomes[*cuckoo.Map[int, after]](t, inner, byName)), `the file has field "A"`)
	got, err := becomes[cuckoo.Map[int, after]](t, inner, dropping)
	require.NoError(t, err)
	require.Equal(t, after{B: 3}, got.Get(1))

	var stream bytes.Buffer
	var decoded, fromFile cuckoo.Map[int, after]
	require.NoError(t, gob.NewEncoder(&stream).Encode(inner))
	require.NoError(t, gob.NewDecoder(&stream).Decode(&decoded))
	name := filepath.Join(t.TempDir(), "inner.avy")
	require.NoError(t, aviary.SaveFile(name, inner))
	require.NoError(t, aviary.LoadFileWith(name, &fromFile, dropping))
	require.True(t, got.Equal(decoded) && got.Equal(fromFile))
}

func TestDroppingAFieldTakesTimeForItsBytesAlone(t *testing.T) {
	const description = "map[uint8]struct{Gone [1099511627776][1099511627776]struct{}; Lists [][1099511627776]struct{}; N int8}"
	loaded := listOf[struct{ N int8 }]()
	require.NoError(t, aviary.LoadWith(bytes.NewReader(forge(1, description, 1, "\x00\x03\x00\x00\x05")), loaded, dropping))
	require.EqualValues(t, 5, loaded.values[0].N)

	huge := forge(1, "map[uint8]struct{Gone [1099511627776]string; N int8}", 1, "\x00\x00\x05")
	require.ErrorIs(t, aviary.LoadWith(bytes.NewReader(huge), loaded, dropping), aviary.ErrCorrupt)

	type endless *endless
	require.Error(t, second(becomes[endless](t, 1, dropping)))
}

func ExampleLoadWith() {
	type birdV1 struct {
		Name string
		Seen int32
	}
	var old cuckoo.Map[int, birdV1]
	old.Insert(1, birdV1{"wren", 3})
	var file bytes.Buffer
	if err := aviary.Save(&file, &old); err != nil {
		panic(err)
	}

	// A later version of the program has changed the type.
	type bird struct {
		Seen   int64
		Name   string
		Ringed bool
	}
	var birds cuckoo.Map[int, bird]
	err := aviary.LoadWith(&file, &birds, aviary.LoadOptions{ByName: true})
	fmt.Printf("%+v %v\n", birds, err)
	// Output: map[1:{Seen:3 Name:wren Ringed:false}] <nil>
}
