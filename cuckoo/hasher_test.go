//go:build go1.27

package cuckoo

import (
	"hash/maphash"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAHasherIsAMaphashHasher(t *testing.T) {
	var theirs maphash.Hasher[string] = Hasher[string](byFold)
	m := NewHashedMap[string, int](theirs, 0)
	m.Insert("Wren", 1)
	require.Equal(t, 1, m.Get("wren"))

	m = NewHashedMap[string, int](maphash.ComparableHasher[string]{}, 0)
	m.Insert("Wren", 1)
	require.True(t, m.Contains("Wren") && !m.Contains("wren"))
}
