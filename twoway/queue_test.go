package twoway

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// eager is the paper's Pseudocodes 1 to 5, which finish each insertion at once.
type eager struct {
	parent, key map[int]int // P and X
	chain       map[int]int // by key
	stageLength int
}

func (e *eager) findRoot(u int) int {
	if p, ok := e.parent[u]; ok {
		return e.findRoot(p)
	}
	return u
}

func (e *eager) link(u, v, key int) { e.parent[u], e.key[u], e.chain[key] = v, key, u }

func (e *eager) reverseRoot(u int) {
	if p, ok := e.parent[u]; ok {
		e.reverseRoot(p)
		delete(e.parent, u)
		e.link(p, u, e.key[u])
	}
}

func (e *eager) insert(u, v, key int) {
	e.chain[key] = u
	if e.findRoot(u) != e.findRoot(v) {
		e.reverseRoot(u)
		e.link(u, v, key)
	}
	if len(e.parent) == e.stageLength {
		clear(e.parent)
	}
}

func TestQueueEndsWhereEagerInsertionDoes(t *testing.T) {
	const n = 2000
	for seed, c := range []Config[uint64]{
		{}, {StepsPerInsert: 4, StageFraction: 0.3}, {Load: 4, StageFraction: 0.49, StepsPerInsert: 12},
		{Load: 64, StageFraction: 0.1},
	} {
		c.Capacity = n
		m := seeded(t, seed, c)
		want := eager{map[int]int{}, map[int]int{}, map[int]int{}, m.Stats().StageLength}
		for key := range n {
			m.Insert(uint64(key), 0)
			hash := m.t.hasher.Hash(uint64(key)) | 1
			want.insert(m.t.index(hash, first), m.t.index(hash, second), key)
		}
		for m.Stats().QueueLength > 0 {
			m.t.work(1)
		}
		require.Zero(t, m.Stats().Skipped)
		require.Positive(t, m.Stats().Moves)
		for key := range n {
			_, e := m.t.find(uint64(key), m.t.hasher.Hash(uint64(key))|1)
			require.Equal(t, want.chain[key], m.t.home(e), "the chain of key %d with %+v", key, c)
		}
	}
}

// The table grows throughout, and most deletes take a key of the current stage.
// The check includes that the graph is a forest.
func TestStepsAreBoundedAndGraphIsAForest(t *testing.T) {
	for _, limit := range []int{1, 2, 4, 8} {
		m := seeded(t, limit, Config[uint64]{StepsPerInsert: limit, StageFraction: 0.49})
		r := rand.New(rand.NewPCG(1, 2))
		most, midRequest := 0, 0
		for i := range dicttest.Size(30_000) {
			before := m.Stats()
			if r.IntN(3) == 0 {
				m.Delete(uint64(i - r.IntN(1+i/8)))
			} else {
				m.Insert(uint64(i), 0)
			}
			after := m.Stats()
			steps := after.Steps - before.Steps
			if after.Moves-before.Moves > steps || after.QueueLength > 192 {
				t.Fatalf("operation %d went from %+v to %+v", i, before, after)
			}
			most = max(most, steps)
			if m.t.queue.current.node != 0 {
				midRequest++
			}
			if i < 1500 || i%1000 == 0 {
				require.NoError(t, m.t.check())
			}
		}
		require.Equal(t, limit, most)
		require.Positive(t, midRequest)
	}
}

// A stage's stamp has eight bits, so old arcs must be gone before it returns.
func TestArcsOfOldStagesAreForgotten(t *testing.T) {
	m := seeded(t, 1, Config[uint64]{Capacity: 1000, Load: 2, StageFraction: 0.001})
	for key := range uint64(600) {
		m.Insert(key, 0)
		require.NoError(t, m.t.check())
	}
	require.Greater(t, m.Stats().Stages, 2*256)
}

func TestDefaultQueueStaysShort(t *testing.T) {
	n := dicttest.Size(1 << 18)
	m := seeded(t, 1, Config[uint64]{Capacity: n, Load: 2})
	longest := 0
	for i := range n {
		m.Insert(dicttest.Key(i), 0)
		longest = max(longest, m.t.queue.length())
	}
	require.LessOrEqual(t, longest, 32)
	require.Less(t, m.Stats().Steps, 2*n)
}

func TestFullQueueLosesNothing(t *testing.T) {
	const n = 500
	c := strained
	c.Capacity = n
	m := seeded(t, 1, c)
	for key := range uint64(n) {
		m.Insert(key, key)
	}
	require.Positive(t, m.Stats().Skipped)
	require.GreaterOrEqual(t, m.Stats().QueueLength, 63)
	require.LessOrEqual(t, m.Stats().QueueLength, 65)
	for key := range uint64(n) {
		value, ok := m.Delete(n - 1 - key)
		require.True(t, ok)
		require.Equal(t, n-1-key, value)
		require.NoError(t, m.t.check())
	}
}

func FuzzStrained(f *testing.F) {
	s := subject
	s.Open = dicttest.Instantiate(opener[uint64, uint64](strained), open, open, open, open, open)
	s.Fuzz(f)
}
