package twoway

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/epoch"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// homes reads the chain of every key from the lists themselves.
func homes(m *Map[uint64, uint64]) map[uint64]int {
	all := make(map[uint64]int, m.Len())
	for u, c := range m.t.allChains() {
		for r := c.head; r != 0; r = m.t.nodes.At(r).Extra.next {
			all[m.t.nodes.At(r).Key] = u
		}
	}
	return all
}

// An effort is what one operation did, as seen in the chains and not in a counter.
type effort struct {
	split int // the span of the chains whose keys went to their children
	moved int // keys that went anywhere else
}

func effortOf(m *Map[uint64, uint64], operation func()) (e effort) {
	before := homes(m)
	operation()
	lo, hi := math.MaxInt, -1
	for key, now := range homes(m) {
		switch was, ok := before[key]; {
		case !ok || now == was:
		case now/2 == was && was >= 64: // lower, a key's other chain is too often a child
			lo, hi = min(lo, was), max(hi, was)
		case now/2 != was:
			e.moved++
		}
	}
	e.split = max(hi+1, lo) - lo
	return e
}

func TestOperationTakesFourStepsAndSplitsFourChains(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 1000
	m := seeded(t, 1, Config[uint64]{Capacity: n})
	r := rand.New(rand.NewPCG(1, 2))
	var most effort
	mostSteps := 0
	for i := 0; m.Stats().Chains == n || m.t.layout.Growing(); i++ {
		before, splitting := m.Stats(), m.Len() >= n || m.t.layout.Growing()
		e := effortOf(m, func() {
			if i%4 == 3 {
				m.Delete(dicttest.Key(r.IntN(i)))
			} else {
				m.Insert(dicttest.Key(i), 0)
			}
		})
		if splitting {
			most.split = max(most.split, e.split)
		}
		most.moved, mostSteps = max(most.moved, e.moved), max(mostSteps, m.Stats().Steps-before.Steps)
	}
	require.Equal(t, 4, most.split)
	require.Equal(t, 4, mostSteps)
	require.Positive(t, most.moved)
	require.LessOrEqual(t, most.moved, 4)
}

// Before each insert, every chain without an arc is given an old stamp.
func TestStepWipesAtMost36Stamps(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for fraction, limit := range map[float64]int{0.3: 1, 1.0 / 256: 36, 1e-6: 36, math.SmallestNonzeroFloat64: 36} {
		for _, n := range []int{8, 511, 2303, 20_000} {
			m := seeded(t, 1, Config[uint64]{Capacity: n, StageFraction: fraction, StepsPerInsert: 1})
			most := 0
			for i := range min(n, 40) {
				now := m.t.stage.clock.Now()
				for _, c := range m.t.allChains() {
					if c.stamp != now {
						c.stamp = now + 100
					}
				}
				m.Insert(dicttest.Key(i), 0)
				wiped := 0
				for _, c := range m.t.allChains() {
					if c.stamp == epoch.None {
						wiped++
					}
				}
				most = max(most, wiped)
			}
			require.Positive(t, most)
			require.LessOrEqual(t, most, limit, "StageFraction %v, %d chains", fraction, n)
		}
	}
}

// Splits wait for the request under way, so too few steps could let the load run away.
func TestGrowthKeepsUpAtEveryExtreme(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for _, load := range []float64{1.0 / 16, 1, 64} {
		for _, fraction := range []float64{1e-6, 0.4999} {
			for _, steps := range []int{1, 65536} {
				c := Config[uint64]{Load: load, StageFraction: fraction, StepsPerInsert: steps}
				m := seeded(t, 1, c)
				for i := range dicttest.Size(50_000) {
					m.Insert(dicttest.Key(i), 0)
					if i > 1000 && m.t.layout.Growing() && m.Len() > m.t.room {
						t.Fatalf("%+v: the table is full again before it has doubled: %+v", c, m.Stats())
					}
				}
				require.NoError(t, m.t.check())
			}
		}
	}
}
