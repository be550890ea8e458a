package orient

import (
	"fmt"
	"hash/crc32"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func seeded(t *testing.T, seed int, c Config[uint64]) *Map[uint64, uint64] {
	c.Seed = hashfn.SeedOf(uint64(seed))
	m, err := NewWith[uint64, uint64](c)
	require.NoError(t, err)
	return m
}

// holds checks that m is sound and has just these keys, each its own value.
func holds(t *testing.T, m *Map[uint64, uint64], keys []uint64) {
	t.Helper()
	require.NoError(t, m.t.check())
	require.Equal(t, len(keys), m.Len())
	for _, key := range keys {
		if value, ok := m.Lookup(key); !ok || value != key {
			t.Fatalf("Lookup(%#x) = %#x, %t", key, value, ok)
		}
	}
}

func fill(m *Map[uint64, uint64], n int, key func(int) uint64) (keys []uint64) {
	for i := range n {
		keys = append(keys, key(i))
		m.Insert(key(i), key(i))
	}
	return keys
}

// Unmixed, most of the suite's bad hashes send every key to bin 0.
func TestShortUnmixedWalksAgreeWithBuiltinMap(t *testing.T) {
	dicttest.RunModel(t, opener[uint64, uint64](Config[uint64]{WalkLength: 1, Unmixed: true}))
}

func TestConfigErrorsNameTheField(t *testing.T) {
	_, err := NewWith[int, int](Config[int]{Capacity: -1, WalkLength: 33})
	require.ErrorContains(t, err, "orient: Config.Capacity is -1; it must be from 0 to")
	require.ErrorContains(t, err, "orient: Config.WalkLength is 33; it must be from 0 to 32")
}

func TestEntriesTakeAtMost100Bytes(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, n := range []int{4000, 100_000} {
		_, held := dicttest.Held(func() *Map[uint64, uint64] {
			m := New[uint64, uint64](n)
			fill(m, n, dicttest.Key)
			return m
		})
		require.LessOrEqual(t, held, 100*n)
	}
}

func TestReturningKeysDoNotFillTheStash(t *testing.T) {
	n := dicttest.Size(1 << 14)
	m := seeded(t, 1, Config[uint64]{Capacity: n})
	keys := fill(m, n, dicttest.Key)
	badEdges := func() (count int) {
		for v := range uint32(m.t.layout.Size()) {
			if !m.t.vacant(slot{v, badSlot}) {
				count++
			}
		}
		return count
	}
	// First one key, then one after another, all within a phase.
	bad, phase := badEdges(), m.Stats().Bins/16-1
	for i := range phase {
		key := keys[max(i-phase/2, 0)]
		m.Delete(key)
		m.Insert(key, key)
	}
	require.Zero(t, m.Stats().Phases)
	require.Equal(t, bad, badEdges())

	// Returning keys alone would never end a phase, so new keys come too.
	for i := range 4 * n {
		key := keys[i%(n/20)]
		m.Delete(key)
		m.Insert(key, key)
		m.Delete(keys[n-1])
		keys[n-1] = dicttest.Key(n + i)
		m.Insert(keys[n-1], keys[n-1])
		if len(m.t.stash) > 0 {
			t.Fatalf("step %d: %+v", i, m.Stats())
		}
	}
	require.Greater(t, m.Stats().Phases, 20)
	require.Zero(t, m.Stats().Rehashes)
	holds(t, m, keys)
}

// goodEdges counts the edges of the current phase that close no cycle.
func (m *Map[K, V]) goodEdges() (n int) {
	for v := range uint32(m.t.layout.Size()) {
		for i := range uint32(badSlot) {
			if !m.t.vacant(slot{v, i}) {
				n++
			}
		}
	}
	return n
}

// A phase's stamp has eight bits, so old ranks must be gone before it returns.
func TestRanksOfOldPhasesAreForgotten(t *testing.T) {
	m := newDrawing(t, 40, 0)
	for v := range 20 { // no later edge touches these bins
		m.link(v, v+1)
		m.Delete(m.keys[v])
	}
	for m.Stats().Phases < 600 {
		m.visit(30)
		linked := 0
		for v := range uint32(m.t.layout.Size()) {
			if m.t.ranks.at(v).parent() != 0 {
				linked++
			}
		}
		// Each edge of the graph gives one vertex a parent.
		if edges := m.goodEdges(); linked != edges {
			t.Fatalf("%d vertices have a parent, in a graph of %d edges: %+v", linked, edges, m.Stats())
		}
	}
}

func TestGrowthIsGradual(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m := seeded(t, 1, Config[uint64]{})
	mostBytes, whileGrowing := 0, 0
	for i := range dicttest.Size(100_000) {
		before := m.Stats().Bytes
		m.Insert(dicttest.Key(i), 0)
		mostBytes = max(mostBytes, m.Stats().Bytes-before)
		if m.t.growing() {
			m.Delete(dicttest.Key(i / 2))
			m.Insert(dicttest.Key(i/2), 0)
			if whileGrowing++; whileGrowing < 100 {
				require.NoError(t, m.t.check())
			}
		}
	}
	s := m.Stats()
	require.LessOrEqual(t, mostBytes, 520<<10)
	require.Greater(t, whileGrowing, s.Bins/64/4)
	require.LessOrEqual(t, s.MostKickouts, s.WalkLength)
	require.Zero(t, s.Stashed+s.Rehashes)
}

func TestTableGrowsAtOnceIfRefsRunOut(t *testing.T) {
	m := seeded(t, 1, Config[uint64]{Capacity: 100})
	m.t.room = 1000 // as if growth had been held up
	bins, limit := m.Stats().Bins, int(m.t.refMask)
	fill(m, limit-1, dicttest.Key)
	require.Equal(t, bins, m.Stats().Bins)
	holds(t, m, fill(m, limit+1, dicttest.Key))
	require.Equal(t, 2*bins, m.Stats().Bins)
}

// The same seed and calls must give the same order, and the same bins, on every
// architecture.
func TestSeedFixesOrderAndBins(t *testing.T) {
	m, err := NewWith[int, int](Config[int]{Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	for i := range 400 {
		m.Insert(i-200, i)
		if i%3 == 0 {
			m.Delete(i/2 - 200)
		}
	}
	w := newWitness(t, ForestConfig{Vertices: 256})
	for u, v := range binomial(256) {
		w.link(u, v)
	}
	order, bins, forest := crc32.NewIEEE(), crc32.NewIEEE(), crc32.NewIEEE()
	for key := range m.All() {
		fmt.Fprintln(order, key)
	}
	for v, w := range m.t.words() {
		fmt.Fprintln(bins, v, *w)
	}
	fmt.Fprintln(forest, w.Forest.t.out)
	require.Equal(t, "cb7f75c4 770aef5e 4c9ff92a", fmt.Sprintf("%08x %08x %08x", order.Sum32(), bins.Sum32(), forest.Sum32()))
}
