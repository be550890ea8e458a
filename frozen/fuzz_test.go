package frozen

import (
	"bytes"
	"maps"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"github.com/aviary/aviary/internal/format/wire"
)

// forge makes the size, the digest and the checks of any data pass, as far as it can be read.
func forge(data []byte, r *wire.Reading) {
	if len(data) < lineBytes {
		return
	}
	h, _ := decodeHeader((*[lineBytes]byte)(data))
	h.size, h.count, h.overflowed = uint64(len(data)), h.count%1024, h.overflowed%1024
	l := h.layout()
	if l.recordsAt > l.overflowAt || l.overflowAt > l.size {
		return
	}
	parts := []uint64{0}
	for offset := l.bucketsAt; offset <= l.recordsAt; offset += lineBytes {
		parts = append(parts, offset)
	}
	h.digest = xxh3.Hash(data[lineBytes:][:h.descriptionBytes])
	for offset := l.recordsAt; offset+checkBytes <= l.overflowAt; {
		size, _, ok := new(wire.EntryDecoder).Measure(r, data[offset:l.overflowAt-checkBytes])
		if !ok {
			break
		}
		h.digest += xxh3.Hash(data[offset:][:size])
		offset += uint64(size) + checkBytes
		parts = append(parts, offset)
	}
	parts[0] = lineBytes
	for i := range len(parts) - 1 {
		h.seal(data[parts[i]:parts[i+1]], parts[i])
	}
	for offset := l.overflowAt; offset < l.size; offset += lineBytes {
		h.seal(data[offset:][:lineBytes], offset)
	}
	line := h.encode()
	copy(data, line[:])
}

// FuzzFromBytes reads forged files. Nothing may crash or hang, and one that passes Verify must
// give no error and agree with itself.
func FuzzFromBytes(f *testing.F) {
	for _, n := range []int{0, 3, 25, small} {
		f.Add(written(f, tableOfN(n, mixed, square)))
	}
	f.Add(written(f, tableOfN(4, routeOf, accountOf)))
	f.Fuzz(func(t *testing.T, data []byte) {
		readForged[string, uint64](t, data, queries)
		readForged[route, account](t, data, []route{routeOf(1), routeOf(9)})
	})
}

func readForged[K comparable, V any](t *testing.T, data []byte, queries []K) {
	schema, err := wire.FrozenSchemaOf(typesOf[K, V]())
	require.NoError(t, err)
	reading, err := schema.Reading([]byte(schema.Description), wire.Rules{}, false)
	require.NoError(t, err)
	data = bytes.Clone(data)
	forge(data, reading)
	m, err := FromBytes[K, V](data)
	if err != nil {
		cause(t, err)
		return
	}
	all := map[K]V{}
	rangeErr, verifyErr := m.Range(func(key K, value V) bool { all[key] = value; return true }), m.Verify()
	if verifyErr != nil {
		cause(t, verifyErr)
	} else if rangeErr != nil || len(all) != m.Len() {
		t.Fatalf("Range gives %d of %d entries, and %v", len(all), m.Len(), rangeErr)
	}
	for _, key := range append(keysOf(all), queries...) {
		value, ok, err := m.Lookup(key)
		want, present := all[key]
		if verifyErr == nil && (err != nil || ok != present || ok && !reflect.DeepEqual(value, want) && !same(value, want)) {
			t.Fatalf("Lookup(%v) = %v, %t, %v", key, value, ok, err)
		}
	}
}

// same compares two values by their encodings, so that a NaN is the same as itself.
func same[V any](a, b V) bool {
	var x, y bytes.Buffer
	errX, errY := Write(&x, maps.All(map[bool]V{true: a})), Write(&y, maps.All(map[bool]V{true: b}))
	return (errX == nil) == (errY == nil) && bytes.Equal(x.Bytes(), y.Bytes())
}

func TestForgingLeavesATrueFileAsItIs(t *testing.T) {
	data := written(t, tableOfN(small, mixed, square))
	m, err := FromBytes[string, uint64](data)
	require.NoError(t, err)
	forged := bytes.Clone(data)
	clear(forged[32:lineBytes])
	clear(forged[len(forged)-checkBytes:])
	forge(forged, m.table().reading)
	require.Equal(t, data, forged)
}
