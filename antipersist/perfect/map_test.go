package perfect

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/antipersist/arena"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

func open[K comparable, V any](c dicttest.Config[K]) (*dicttest.Dict[K, V], error) {
	m, err := NewWith[K, V](Config[K](c))
	return dicttest.Adapt[K, V](m, err, func(m *Map[K, V]) error { return m.t.check() }, func(s Stats) dicttest.Gauges {
		return dicttest.Gauges{Bytes: s.Bytes, Spilled: s.Overflowed}
	})
}

var subject = dicttest.Subject{
	Open:               dicttest.Instantiate(open, open, open, open, open, open),
	New:                func(n int) dicttest.Table[uint64, uint64] { return New[uint64, uint64](n) },
	HistoryIndependent: true,
	SecretLayout:       true,
}

func TestConformance(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	subject.Run(t)
}

func FuzzOperations(f *testing.F) { subject.Fuzz(f) }

var fixedSeed = hashfn.SeedOf(1)

func seeded[K comparable, V any](t *testing.T, c Config[K]) *Map[K, V] {
	c.Seed = fixedSeed
	m, err := NewWith[K, V](c)
	require.NoError(t, err)
	return m
}

func TestUnorderedKeyTypeIsRefused(t *testing.T) {
	_, err := NewWith[chan int, int](Config[chan int]{})
	require.ErrorContains(t, err, "perfect: key type chan int has no single encoding and order")
	require.PanicsWithError(t, err.Error(), func() { New[chan int, int](0) })
}

func TestPolynomialAgreesWithBigIntegers(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	r := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		p, x, n := drawPolynomial(), fingerprint(r.Uint64()), 1+r.IntN(1<<30)
		switch trial {
		case 0:
			p, x = polynomial{prime - 1, prime - 1, prime - 1, prime - 1}, 1<<60
		case 1:
			p, x = polynomial{0, 0, 1, prime - 1}, 1
		}
		sum := new(big.Int)
		for _, c := range p {
			sum.Mul(sum, new(big.Int).SetUint64(x)).Add(sum, new(big.Int).SetUint64(c))
		}
		sum.Mod(sum, big.NewInt(prime)).Mul(sum, big.NewInt(int64(n))).Rsh(sum, 61)
		require.EqualValues(t, sum.Int64(), p.bucket(x, n))
	}
}

// With the paper's tolerance a candidate is almost never bad.
func TestTopLevelUsesTheFirstGoodCandidate(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	r := rand.New(rand.NewPCG(1, 1))
	var changes [3][3]int
	for range 100 {
		m := seeded[int, int](t, Config[int]{})
		m.t.tolerance = 0.4
		for range 100 {
			before := m.t.choice
			if key := r.IntN(24); r.IntN(2) == 0 {
				m.Insert(key, key)
			} else {
				m.Delete(key)
			}
			require.NoError(t, m.t.check())
			changes[before][m.t.choice]++
		}
	}
	for _, row := range changes {
		require.NotContains(t, row, 0)
	}
}

func TestCloneHasItsOwnLayout(t *testing.T) {
	m := New[int, int](0)
	for i := range 100 {
		m.Insert(i, i)
	}
	c := m.Clone()
	require.True(t, aviary.Equal(m, c))
	require.NotEqual(t, slices.Collect(aviary.Keys(m)), slices.Collect(aviary.Keys(c)))
}

// The work counted is secrets drawn, at least one for each block built, and blocks
// moved. Rebuilds are included, so it varies with the last resize point.
func TestWorkAndSpaceAreFlat(t *testing.T) {
	dicttest.SkipIfChecked(t)
	secrets := hitest.SeedSecrets(t, 1)
	for _, n := range []int{10_000, dicttest.Large()} {
		m, moves := seeded[int, int](t, Config[int]{}), 0
		m.t.slots = arena.NewVariable[slot[int, int]](func(from, to int) { moves++; m.t.moved(from, to) })
		work := func(ops int, op func(i int)) float64 {
			moves, secrets.Draws = 0, 0
			for i := range ops {
				op(i)
			}
			return float64(moves+secrets.Draws) / float64(ops)
		}
		inserts := work(n, func(i int) { m.Insert(i, i) })
		slots := float64(m.Stats().Slots) / float64(n)
		deletes := work(n/10, func(i int) { m.Delete(i) })
		t.Logf("%d entries: %.1f per Insert, %.1f per Delete, %.2f slots per entry", n, inserts, deletes, slots)
		require.Less(t, inserts, 20.0)
		require.Less(t, deletes, 10.0)
		require.Less(t, slots, 3.0)
	}
}

func TestLookupOfConvertedBytesAllocatesNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, key := New[string, *dicttest.Payload](0), []byte("key")
	m.Insert("key", nil)
	require.Zero(t, dicttest.Allocated(func() { m.Lookup(string(key)) }))
}
