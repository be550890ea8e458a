package twoway

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// oneChoice returns the longest chain if every key lay in its first.
func oneChoice(m *Map[uint64, uint64]) int {
	lengths := make([]int, m.Stats().Chains)
	for key := range m.All() {
		lengths[m.t.index(m.t.hasher.Hash(key), first)]++
	}
	return slices.Max(lengths)
}

// This is Theorem 1, checked after every insert.
func TestChainsHoldAboutOneKeyAStage(t *testing.T) {
	dicttest.SkipIfChecked(t)
	chains, seeds := dicttest.Size(1<<12), 40
	if testing.Short() {
		seeds = 4
	}
	for _, load := range []float64{0.5, 1, 2, 4} {
		for seed := range seeds {
			n := int(load * float64(chains))
			m := seeded(t, seed, Config[uint64]{Capacity: n, Load: load})
			for i := range n {
				m.Insert(dicttest.Key(i), 0)
				if longest := m.t.longestChain(); longest > ceilDiv(i+1, m.t.stage.length)+3 {
					t.Fatalf("load %v, seed %d: a chain of %d with %+v", load, seed, longest, m.Stats())
				}
			}
			require.Equal(t, chains, m.Stats().Chains)
		}
	}
}

// The theorem does not cover growth, since keys of earlier sizes belong to ever
// more stages. Thinning the chains as they are split must make up for that.
func TestGrownTableMeetsTheBoundWhenFull(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, load := range []float64{0.5, 1, 4} {
		m := seeded(t, 1, Config[uint64]{Load: load})
		for i := range dicttest.Size(1 << 17) {
			m.Insert(dicttest.Key(i), 0)
			if s := m.Len(); s == m.t.room && s > 1000 {
				require.Zero(t, m.Stats().Skipped)
				require.LessOrEqual(t, m.t.longestChain(), ceilDiv(s, m.t.stage.length)+3)
				require.Less(t, m.t.longestChain(), oneChoice(m))
			}
		}
	}
}

func TestChurnKeepsChainsShorterThanOneChoice(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 1 << 14
	r := rand.New(rand.NewPCG(1, 2))
	// Each workload picks which of the n places to give a new key at step i.
	for name, victim := range map[string]func(i int) int{
		"oldest": func(i int) int { return i % n },
		"random": func(int) int { return r.IntN(n) },
		// Survivors from ever more stages are the worst case for the paper's table.
		"survivors": func(i int) int { kept := i / 10; return kept + i%(n-kept) },
	} {
		for _, load := range []float64{1, 2} {
			r = rand.New(rand.NewPCG(1, 2))
			m := seeded(t, 1, Config[uint64]{Capacity: n, Load: load})
			keys := make([]uint64, n)
			for i := range keys {
				keys[i] = dicttest.Key(i)
				m.Insert(keys[i], 0)
			}
			bound := ceilDiv(3*n, m.Stats().StageLength) + int(load) + 5
			for i := range dicttest.Size(9 * n) {
				key := &keys[victim(i)]
				m.Delete(*key)
				*key = dicttest.Key(n + i)
				m.Insert(*key, 0)
				if m.t.longestChain() > bound || i%n == 0 && m.t.longestChain() >= oneChoice(m) {
					t.Fatalf("%s at load %v, step %d: one choice gives %d, and we have %+v", name, load, i, oneChoice(m), m.Stats())
				}
			}
			// The bound rests on the sweep's keeping up with the deletes.
			require.Less(t, int(m.t.refresh.owed), 100)
			require.NoError(t, m.t.check())
		}
	}
}
