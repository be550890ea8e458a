package cuckoo_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"net/netip"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// standIn returns the Map that stands in for a built-in map.
func standIn[K comparable, V any](entries map[K]V) *cuckoo.Map[K, V] {
	if entries == nil {
		return new(cuckoo.Map[K, V])
	}
	m := cuckoo.New[K, V](0)
	for key, value := range entries {
		m.Insert(key, value)
	}
	return m
}

type holder[T any] struct{ Field T }

func toJSON[T any](t *testing.T, value T, escape bool) string {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(escape)
	encoder.SetIndent("", " ")
	require.NoError(t, encoder.Encode(holder[T]{value}))
	return text.String()
}

func checkSameJSON[K comparable, V any](t *testing.T, entries map[K]V) {
	for _, escape := range []bool{false, true} {
		want := toJSON(t, entries, escape)
		require.Equal(t, want, toJSON(t, standIn(entries), escape))
		require.Equal(t, want, toJSON(t, *standIn(entries), escape))

		var byValue holder[cuckoo.Map[K, V]]
		require.NoError(t, json.Unmarshal([]byte(want), &byValue))
		require.Equal(t, want, toJSON(t, byValue.Field, escape))

		var byPointer holder[*cuckoo.Map[K, V]]
		require.NoError(t, json.Unmarshal([]byte(want), &byPointer))
		require.Equal(t, want, toJSON(t, byPointer.Field, escape))
	}
}

func TestJSONIsThatOfABuiltinMap(t *testing.T) {
	checkSameJSON(t, map[string]int(nil))
	checkSameJSON(t, map[string]int{})
	checkSameJSON(t, map[string]string{"": "", "<b>": "&", "é\n\"": "\u2028", "z": "a"})
	checkSameJSON(t, map[int8][]byte{-128: {1}, 9: nil, 10: {}})
	checkSameJSON(t, map[uint64]float64{math.MaxUint64: 1e21, 0: 0.1})
	checkSameJSON(t, map[netip.Addr]holder[*int]{netip.IPv6Loopback(): {new(1)}, netip.IPv4Unspecified(): {}})
}

func TestJSONOfNestedMaps(t *testing.T) {
	const text = `{"a":{"1":true},"b":null,"c":{}}`
	var m cuckoo.Map[string, cuckoo.Map[int, bool]]
	require.NoError(t, json.Unmarshal([]byte(text), &m))
	again, err := json.Marshal(m)
	require.NoError(t, err)
	require.Equal(t, text, string(again))
}

func TestJSONOmitsTheZeroMap(t *testing.T) {
	text, err := json.Marshal(struct {
		Zero, Empty cuckoo.Map[int, int] `json:",omitzero"`
	}{Empty: *cuckoo.New[int, int](0)})
	require.NoError(t, err)
	require.Equal(t, `{"Empty":{}}`, string(text))
}

func TestUnmarshalJSONAddsAndNullClears(t *testing.T) {
	m := standIn(map[string]int{"kept": 1, "replaced": 2})
	require.NoError(t, json.Unmarshal([]byte(`{"replaced":3,"twice":4,"twice":5}`), m))
	require.Equal(t, map[string]int{"kept": 1, "replaced": 3, "twice": 5}, maps.Collect(m.All()))
	require.NoError(t, json.Unmarshal([]byte(`null`), m))
	require.Zero(t, m.Len())
}

func TestJSONErrorsChangeNothing(t *testing.T) {
	m := standIn(map[int]int{1: 1})
	for _, text := range []string{`[]`, `{"2":2,"x":3}`, `{"1":0,"2":"two"}`} {
		var mismatch *json.UnmarshalTypeError
		require.ErrorAs(t, json.Unmarshal([]byte(text), m), &mismatch)
		require.Equal(t, map[int]int{1: 1}, maps.Collect(m.All()))
	}
	unsupported := map[[2]int]int{{1, 2}: 3}
	//lint:ignore SA1026 the error is what is wanted
	_, want := json.Marshal(unsupported) // its type depends on the release of Go
	_, err := json.Marshal(standIn(unsupported))
	require.ErrorAs(t, err, reflect.New(reflect.TypeOf(want)).Interface())
}

func TestUnmarshalJSONKeepsTheOrderThatASeedFixes(t *testing.T) {
	entries := map[int]int{}
	for i := range 200 {
		entries[i] = i
	}
	text, err := json.Marshal(entries)
	require.NoError(t, err)
	for _, family := range []hashfn.Family[int]{nil, dicttest.Fixed(func(k int) uint64 { return uint64(k % 16) })} {
		order := func() []int {
			m, err := cuckoo.NewWith[int, int](cuckoo.Config[int]{Seed: hashfn.SeedOf(1), Hash: family})
			require.NoError(t, err)
			require.NoError(t, json.Unmarshal(text, m))
			return slices.Collect(aviary.Keys(m))
		}
		first := order()
		require.Len(t, first, len(entries))
		require.Equal(t, first, order())
	}
}

func checkSamePrint[K comparable, V any](t *testing.T, entries map[K]V) {
	for _, format := range []string{"%v", "%+v", "%#v", "%d", "%q", "%#x", "%-6v", "%08.2f"} {
		want := fmt.Sprintf(format, entries)
		require.Equal(t, want, fmt.Sprintf(format, standIn(entries)))
		require.Equal(t, want, fmt.Sprintf(format, *standIn(entries)))
	}
	want := fmt.Sprintf("%+v", holder[map[K]V]{entries})
	require.Equal(t, want, fmt.Sprintf("%+v", holder[*cuckoo.Map[K, V]]{standIn(entries)}))
	require.Equal(t, want, fmt.Sprintf("%+v", holder[cuckoo.Map[K, V]]{*standIn(entries)}))
}

func TestFormatIsThatOfABuiltinMap(t *testing.T) {
	checkSamePrint(t, map[string]int(nil))
	checkSamePrint(t, map[string]int{})
	checkSamePrint(t, map[string]int{"b": 2, "a": 1, "%d": 3})
	checkSamePrint(t, map[float64]holder[string]{math.NaN(): {"nan"}, 10: {"ten"}, 9: {"nine"}})
	require.Equal(t, "<nil>", fmt.Sprint((*cuckoo.Map[int, int])(nil)))
}

func ExampleMap_MarshalJSON() {
	var shop struct {
		Stock cuckoo.Map[string, int] `json:"stock"`
	}
	if err := json.Unmarshal([]byte(`{"stock": {"pears": 3}}`), &shop); err != nil {
		panic(err)
	}
	shop.Stock.Insert("apples", 5)
	fmt.Println(shop.Stock)

	text, err := json.Marshal(shop)
	fmt.Println(string(text), err)
	// Output:
	// map[apples:5 pears:3]
	// {"stock":{"apples":5,"pears":3}} <nil>
}
