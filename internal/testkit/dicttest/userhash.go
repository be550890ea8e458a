package dicttest

import (
	"strconv"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
)

var userHashTests = []test{
	{"AHashMayKeepItsArgument", Subject.aHashMayKeepItsArgument},
	{"InsertCopiesNoKeyForAHash", Subject.insertCopiesNoKeyForAHash},
}

func (s Subject) aHashMayKeepItsArgument(t *testing.T) {
	if s.HasHasher {
		t.Skip("no key is on a stack")
	}
	hashMayKeep(t, s.Open.strings, func(name string) string { return name }, func(key string) string { return key })
	if s.Open.generic() {
		hashMayKeep(t, s.Open.records, func(name string) Record { return Record{Name: name} }, func(key Record) string { return key.Name })
	}
}

// The text of a key that is only looked up may be on its caller's stack. A buffer that
// is overwritten after the call stands in for that.
func hashMayKeep[K, V comparable](t *testing.T, open Opener[K, V], keyOf func(string) K, nameOf func(K) string) {
	const name = "a name that is longer than any slot"
	var kept []string
	hash := hashfn.Default[string](hashfn.SeedOf(1))
	d := open.must(t, Config[K]{Hash: Fixed(func(key K) uint64 {
		kept = append(kept, nameOf(key))
		return hash(nameOf(key))
	})})
	d.Insert(keyOf(name), *new(V))

	calls := []func(K) (V, bool){d.Lookup}
	if d.canDelete() {
		calls = append(calls, d.Delete)
	}
	for _, call := range calls {
		kept = nil
		stack := []byte(name)
		_, found := call(keyOf(unsafe.String(&stack[0], len(stack))))
		clear(stack)
		require.True(t, found)
		require.NotEmpty(t, kept)
		for _, got := range kept {
			require.Equal(t, name, got)
		}
	}
}

func (s Subject) insertCopiesNoKeyForAHash(t *testing.T) {
	SkipIfChecked(t)
	if s.SecretLayout || !s.Open.generic() {
		t.Skip("the dictionary allocates within its capacity, or does not keep the caller's strings")
	}
	keys, hash := make([]string, 1000), hashfn.Default[string](hashfn.SeedOf(1))
	for i := range keys {
		keys[i] = strings.Repeat("k", 8) + strconv.Itoa(i)
	}
	d := s.Open.strings.must(t, Config[string]{Capacity: len(keys), Hash: Fixed(func(key string) uint64 { return hash(key) })})
	require.Zero(t, Allocated(func() {
		for _, key := range keys {
			d.Insert(key, nil)
		}
	}))
}
