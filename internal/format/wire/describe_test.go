package wire

import (
	"encoding"
	"errors"
	"math/big"
	"net/netip"
	"net/url"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"
	"unique"
	"unsafe"

	"github.com/stretchr/testify/require"
)

type box[T any] struct{ Contents T }

func (box[T]) MarshalBinary() ([]byte, error) { return nil, nil }
func (*box[T]) UnmarshalBinary([]byte) error  { return nil }

type oneWay struct{ N int }

func (oneWay) MarshalBinary() ([]byte, error) { return nil, nil }

func TestDescriptionsAreThoseOfTheSpecification(t *testing.T) {
	type chain []chain
	type tree struct{ Kids [][2]tree }
	type link struct{ Next *link }
	type index map[[2]int]index
	type partial struct {
		Kept  int
		Cache *url.URL `aviary:"-"`
	}
	type tagged struct {
		Y int `json:"y"`
		_ chan int
		X uint
	}
	for want, value := range map[string]reflect.Type{
		"int64":                 reflect.TypeFor[time.Duration](),
		"[]uint8":               reflect.TypeFor[[]byte](),
		"[3]int32":              reflect.TypeFor[[3]rune](),
		"struct{Y int; X uint}": reflect.TypeFor[tagged](),
		"[]^1":                  reflect.TypeFor[chain](),
		"struct{Kids [][2]^3}":  reflect.TypeFor[tree](),
		"binary(Time)":          reflect.TypeFor[time.Time](),
		"*binary(Addr)":         reflect.TypeFor[*netip.Addr](),
		"binary(box)":           reflect.TypeFor[box[chan int]](),
		"struct{N int}":         reflect.TypeFor[oneWay](),
		"**binary(URL)":         reflect.TypeFor[**url.URL](),
		"*struct{Next ^2}":      reflect.TypeFor[*link](),
		"struct{Next *^2}":      reflect.TypeFor[link](),
		"map[[2]int]^1":         reflect.TypeFor[index](),
		"struct{Kept int}":      reflect.TypeFor[partial](),
		"map[struct{Kept int; Cache *binary(URL)}]*struct{Kept int}": reflect.TypeFor[map[partial]*partial](),
		"struct{Time binary(Time)}":                                  reflect.TypeFor[struct{ time.Time }](),
	} {
		got, _, _, err := describe(reflect.TypeFor[string](), value, false)
		require.NoError(t, err)
		require.Equal(t, "map[string]"+want, got)
		checkParsed(t, got)
	}
}

func TestOtherTypesAreRefusedByName(t *testing.T) {
	type inner struct{ Pipe chan int }
	type either interface {
		encoding.BinaryMarshaler
		encoding.BinaryUnmarshaler
	}
	type stamped struct {
		time.Time
		Seen chan int
	}
	type x8 struct{ A, B, C, D, E, F, G, H string }
	type x64 struct{ A, B, C, D, E, F, G, H []x8 }
	type x512 struct{ A, B, C, D, E, F, G, H []x64 }
	type x4K struct{ A, B, C, D, E, F, G, H []x512 }
	type x32K struct{ A, B, C, D, E, F, G, H []x4K }

	for message, refused := range map[string]reflect.Type{
		"unsafe.Pointer is a pointer":               reflect.TypeFor[unsafe.Pointer](),
		"interface {} can hold a value of any type": reflect.TypeFor[any](),
		"wire.either can hold a value of any type":  reflect.TypeFor[either](),
		"func() is a func":                          reflect.TypeFor[[0]func()](),
		"field In: field Pipe: chan int is a chan":  reflect.TypeFor[struct{ In []inner }](),
		"big.Word":              reflect.TypeFor[big.Int](),
		"Time is embedded":      reflect.TypeFor[stamped](),
		"exceeds 1048576 bytes": reflect.TypeFor[struct{ A, B, C, D []x32K }](),
	} {
		_, _, _, asKey := describe(refused, reflect.TypeFor[int](), false)
		_, _, _, asValue := describe(reflect.TypeFor[int](), refused, false)
		for role, err := range map[string]error{"key": asKey, "value": asValue} {
			require.ErrorIs(t, err, errors.ErrUnsupported)
			require.ErrorContains(t, err, role+" type "+refused.String())
			require.ErrorContains(t, err, message)
		}
	}
}

func TestAKeyMayHoldNoPointerOrMap(t *testing.T) {
	number := reflect.TypeFor[int]()
	for _, types := range [][2]reflect.Type{
		{reflect.TypeFor[*int](), number}, {reflect.TypeFor[struct{ P **url.URL }](), number},
		{reflect.TypeFor[map[int]int](), number}, {number, reflect.TypeFor[map[*int]int]()},
	} {
		_, _, _, err := describe(types[0], types[1], false)
		require.ErrorIs(t, err, errors.ErrUnsupported)
		require.ErrorContains(t, err, "which a key may not hold")
	}
}

func TestPrivateStateIsRefusedAndTheTagIsNamed(t *testing.T) {
	type ownZone time.Location
	for _, refused := range []reflect.Type{
		reflect.TypeFor[*os.File](), reflect.TypeFor[*time.Location](), reflect.TypeFor[ownZone](), reflect.TypeFor[*time.Timer](),
		reflect.TypeFor[*regexp.Regexp](), reflect.TypeFor[strings.Builder](), reflect.TypeFor[unique.Handle[string]](),
		reflect.TypeFor[struct{ Err error }](), reflect.TypeFor[*struct{ Done chan int }](), reflect.TypeFor[map[int]func()](),
	} {
		_, _, _, err := describe(reflect.TypeFor[int](), refused, false)
		require.ErrorIs(t, err, errors.ErrUnsupported, refused)
		require.ErrorContains(t, err, `the tag aviary:"-"`)
	}
}
