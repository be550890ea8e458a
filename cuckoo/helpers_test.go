package cuckoo

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func seeded[K comparable, V any](t *testing.T, c Config[K]) *Map[K, V] {
	if c.Seed == (hashfn.Seed{}) {
		c.Seed = hashfn.SeedOf(1)
	}
	m, err := NewWith[K, V](c)
	require.NoError(t, err)
	return m
}

func seededStrings[V any](t *testing.T, c Config[string]) *StringMap[V] {
	if c.Seed == (hashfn.Seed{}) {
		c.Seed = hashfn.SeedOf(1)
	}
	m, err := NewStringMapWith[V](c)
	require.NoError(t, err)
	return m
}

// fill gives the first n of dicttest's keys their numbers as values.
func fill(m *Map[uint64, int], n int) {
	for i := range n {
		m.Insert(dicttest.Key(i), i)
	}
}

// expectFilled checks that m is sound and holds just what fill put there.
func expectFilled(t *testing.T, m *Map[uint64, int], n int) {
	t.Helper()
	require.NoError(t, m.check())
	require.Equal(t, n, m.Len())
	for i := range n {
		if got, ok := m.Lookup(dicttest.Key(i)); !ok || got != i {
			t.Fatalf("key %d has %d, %t", i, got, ok)
		}
	}
}

// padded returns a key for i that has at least n bytes.
func padded(i, n int) string { return fmt.Sprintf("%0*d", n, i) }
