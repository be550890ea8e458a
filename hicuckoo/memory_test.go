package hicuckoo

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

func sameMemory[K comparable, V any](t *testing.T, c Config[K], key func(int, byte) K, value func(int, byte) V) {
	hitest.ExpectSameMemory(t, func() *Map[K, V] { return seeded[K, V](t, c) }, key, value)
}

func TestMemoryDependsOnContentsAlone(t *testing.T) {
	number := func(i int, _ byte) int { return i }
	text := func(i int, _ byte) string { return fmt.Sprint(i) }
	sameMemory(t, Config[int]{}, number, number)
	sameMemory(t, Config[int]{Capacity: 60}, number, func(i int, _ byte) uint8 { return uint8(i) })
	sameMemory(t, Config[string]{}, text, text)
	sameMemory(t, Config[hitest.Padded]{}, hitest.Dirty, hitest.Dirty)

	// Here the stash outgrows its reserve and comes back.
	crowded := dicttest.Fixed(func(p hitest.Padded) uint64 { return uint64(p.Large % 29) })
	sameMemory(t, Config[hitest.Padded]{Hash: crowded}, hitest.Dirty, hitest.Dirty)
}

func TestMemoryComparisonCatchesAnUnzeroedCell(t *testing.T) {
	m := seeded[int, int](t, Config[int]{})
	empty := hitest.Dump(m)
	m.Insert(7, 7)
	e, _ := m.t.graph.find(7, m.t.graph.nests(m.t.hasher.Hash(7)))
	left := *e
	m.Delete(7)
	require.Equal(t, empty, hitest.Dump(m))

	*e = left // as if Delete had only marked the cell vacant
	_, found := m.Lookup(7)
	require.False(t, found)
	require.NotEqual(t, empty, hitest.Dump(m))
}

func TestDroppedTablesAreWiped(t *testing.T) {
	m := seeded[int, int](t, Config[int]{Hash: dicttest.Fixed(func(k int) uint64 { return uint64(k / 3) })})
	drops := 0
	watch := func(op func()) {
		cells, used, stash := m.t.graph.cells, m.t.graph.used, m.t.graph.stash.Items[:cap(m.t.graph.stash.Items)]
		if op(); len(m.t.graph.cells) != len(cells) {
			drops++
			require.Equal(t, make([]cell[int, int], len(cells)), cells)
			require.Equal(t, make(bitmap, len(used)), used)
			require.Equal(t, make([]stashed[int, int], len(stash)), stash)
		}
	}
	for i := range 200 {
		watch(func() { m.Insert(i, i) })
	}
	for i := range 170 {
		watch(func() { m.Delete(i) })
	}
	watch(m.Clear)
	require.Greater(t, drops, 6)
}

// Replicas on different releases and architectures rely on these.
func TestGoldenLayouts(t *testing.T) {
	numbers := seeded[int, int](t, Config[int]{Capacity: 12, Seed: hashfn.SeedOf(42)})
	for i := range 12 {
		numbers.Insert(5*i-22, i)
	}
	require.Equal(t, "{[0 0 0 0 -17 0 0 0 8 -2 -12 -12 28 -22 0 13 0 -17 -7 0 13 -7 23 18 -22 33 0 3 0 23] []}", fmt.Sprint(layoutOf(&numbers.t.graph)))

	type record struct {
		ID   int
		Name string
	}
	records, sizes := seeded[record, int](t, Config[record]{Seed: hashfn.SeedOf(42)}), []int{}
	for i := range 300 {
		records.Insert(record{-i % 7, fmt.Sprint(i)}, i)
		sizes = slices.Compact(append(sizes, records.Stats().Cells))
	}
	require.Equal(t, "[18 34 68 138 276 550 1102] [78 269 30 49 45 41 275 261 174 51 272 76]", fmt.Sprint(sizes, slices.Collect(aviary.Values(records))[:12]))
}
