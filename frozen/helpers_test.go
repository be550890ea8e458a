package frozen

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
)

func written[K comparable, V any](t testing.TB, entries map[K]V) []byte {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, Write(&file, maps.All(entries)))
	return file.Bytes()
}

func onDisk(t testing.TB, data []byte) string {
	name := filepath.Join(t.TempDir(), "table.avf")
	require.NoError(t, os.WriteFile(name, data, 0o600))
	return name
}

// openers yields the two ways to read a file on disk.
func openers[K comparable, V any]() iter.Seq2[string, func(name string) (*Map[K, V], error)] {
	return maps.All(map[string]func(string) (*Map[K, V], error){
		"mapped": Open[K, V],
		"read":   func(name string) (*Map[K, V], error) { return handle[K, V](open(name, typesOf[K, V](), false)) },
	})
}

// everyWay yields a file as an open Map, by each way that there is to read it.
func everyWay[K comparable, V any](t *testing.T, data []byte) iter.Seq[*Map[K, V]] {
	return func(yield func(*Map[K, V]) bool) {
		m, err := FromBytes[K, V](data)
		require.NoError(t, err)
		more := yield(m)
		for _, open := range openers[K, V]() {
			m, err := open(onDisk(t, data))
			require.NoError(t, err)
			more = more && yield(m)
			m.Close()
		}
	}
}

func contents[K comparable, V any](t testing.TB, m *Map[K, V]) map[K]V {
	t.Helper()
	got := map[K]V{}
	require.NoError(t, m.Range(func(key K, value V) bool { got[key] = value; return true }))
	require.Len(t, got, m.Len())
	return got
}

// expect checks that a file has just the entries wanted.
func expect[K comparable, V any](t *testing.T, data []byte, want map[K]V, absent ...K) {
	t.Helper()
	for m := range everyWay[K, V](t, data) {
		require.NoError(t, m.Verify())
		require.Equal(t, want, contents(t, m))
		found := map[K]V{}
		for _, key := range append(absent, keysOf(want)...) {
			value, ok, err := m.Lookup(key)
			if require.NoError(t, err); ok {
				found[key] = value
			} else {
				require.Zero(t, value)
			}
		}
		require.Equal(t, want, found)
	}
}

func keysOf[K comparable, V any](m map[K]V) (keys []K) {
	for key := range m {
		keys = append(keys, key)
	}
	return keys
}

func tableOfN[K comparable, V any](n int, key func(int) K, value func(int) V) map[K]V {
	m := map[K]V{}
	for i := range n {
		m[key(i)] = value(i)
	}
	return m
}

func id(i int) string     { return fmt.Sprint("order-", i) }
func square(i int) uint64 { return uint64(i) * uint64(i) }

// colliding returns keys that all have one hash. They begin with the start of XXH3's secret, which
// cancels it, so that the next eight bytes are multiplied by zero.
func colliding(i int) string { return fmt.Sprintf("\xb8\xfe\x6c\x39\x23\xa4\x4b\xbe%08d%16s", i, "") }

// mixed gives ordinary keys, and enough colliding ones to fill more than a bucket of overflow.
func mixed(i int) string {
	if i%2 == 0 {
		return colliding(i)
	}
	return id(i)
}

// cause returns the one error of package aviary that err wraps.
func cause(t testing.TB, err error) (found error) {
	t.Helper()
	for _, kind := range []error{aviary.ErrFormat, aviary.ErrVersion, aviary.ErrTruncated, aviary.ErrCorrupt, aviary.ErrType} {
		if errors.Is(err, kind) {
			require.Nil(t, found, "%v has two causes", err)
			found = kind
		}
	}
	require.NotNil(t, found, "%v has no cause", err)
	return found
}
