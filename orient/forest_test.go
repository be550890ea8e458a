package orient

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A witness is a Forest that remembers its edges and the flips of the latest.
type witness struct {
	*Forest
	t     *testing.T
	edges [][2]int
	flips int
}

func newWitness(t *testing.T, c ForestConfig) *witness {
	if c.Seed == (hashfn.Seed{}) {
		c.Seed = hashfn.SeedOf(1)
	}
	f, err := NewForestWith(c)
	require.NoError(t, err)
	return &witness{Forest: f, t: t}
}

func (w *witness) link(u, v int) {
	var err error
	if w.flips, err = w.Link(u, v); err != nil {
		w.t.Fatalf("Link(%d, %d): %v", u, v, err)
	}
	w.edges = append(w.edges, [2]int{u, v})
}

func (w *witness) outDegree(v int) (n int) {
	for range w.Out(v) {
		n++
	}
	return n
}

// verify checks that the forest has just the edges linked, within an out-degree.
func (w *witness) verify(degree int) {
	require.NoError(w.t, w.Forest.t.check())
	require.Equal(w.t, len(w.edges), w.Stats().Edges)
	for _, e := range w.edges {
		if !w.Adjacent(e[0], e[1]) || !w.Adjacent(e[1], e[0]) || max(w.outDegree(e[0]), w.outDegree(e[1])) > degree {
			w.t.Fatalf("edge %v is missing, or an end has more than %d edges out", e, degree)
		}
	}
}

// spent builds a tree and returns the one vertex in it that has volunteered, and
// another whose primary slots alone are full.
func (w *witness) spent(b *builder) (volunteer, willing int) {
	willing, volunteer = b.volunteer(w.Stats().WalkLength)
	for w.outDegree(volunteer) < 3 {
		volunteer++
	}
	return volunteer, willing
}

func TestBinomialOrderTakesFewFlips(t *testing.T) {
	n := dicttest.Size(1 << 20)
	w := newWitness(t, ForestConfig{Vertices: n})
	for u, v := range binomial(n) {
		w.link(u, v)
	}
	w.verify(3)
	s := w.Stats()
	require.LessOrEqual(t, s.MostFlips, min(s.WalkLength, 10))
	require.Less(t, s.Flips, n/2, "flips are not constant on average")
	require.Zero(t, s.Fallbacks)
	if n == 1<<20 {
		require.Equal(t, 9, s.MostFlips)
		require.Positive(t, s.Volunteers)
	}
}

func TestHigherOutDegreeTakesFewerFlips(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 1 << 14
	flips := math.MaxInt
	for _, c := range []struct{ degree, length int }{{3, 8}, {4, 5}, {5, 4}, {9, 3}, {15, 2}} {
		w := newWitness(t, ForestConfig{Vertices: n, OutDegree: c.degree})
		for u, v := range binomial(n) {
			w.link(u, v)
		}
		w.verify(c.degree)
		s := w.Stats()
		require.Equal(t, c.length, s.WalkLength)
		require.LessOrEqual(t, s.MostFlips, c.length)
		require.Less(t, s.Flips, flips)
		flips = s.Flips
	}
	require.Zero(t, flips, "14 primary slots are enough for any rank up to 14")
}

func TestLastVertexOfFullWalkVolunteers(t *testing.T) {
	for length := 1; 16<<length <= dicttest.Size(16<<10); length++ {
		w := newWitness(t, ForestConfig{Vertices: 16 << length, WalkLength: length})
		b := builder{link: w.link}
		root, _ := b.volunteer(length)
		w.verify(3)
		require.Equal(t, length, w.flips)
		require.Equal(t, 1, w.Stats().Volunteers)
		require.Equal(t, 2, w.outDegree(root), "the walk must pass the source's own secondary slot by")
	}
}

func TestWalkThatEndsAtVolunteerIsRetried(t *testing.T) {
	const length, seeds = 1, 40
	retries := 0
	for seed := range uint64(seeds) {
		w := newWitness(t, ForestConfig{Vertices: 128, WalkLength: length, Seed: hashfn.SeedOf(seed)})
		b, leaves := builder{link: w.link}, 0
		everyOther := func() int {
			volunteer, willing := w.spent(&b)
			leaves++
			return [...]int{volunteer, willing}[leaves%2]
		}
		w.link(b.tree(length, everyOther), b.tree(length, everyOther))
		w.verify(3)
		require.Equal(t, length, w.flips)
		require.Equal(t, leaves+1, w.Stats().Volunteers)
		require.Zero(t, w.Stats().Fallbacks)
		retries += w.Stats().Retries
	}
	require.InDelta(t, seeds, retries, seeds/2, "a walk that fails half the time is retried once on average")
}

func TestSearchTakesOverWhenEveryWalkFails(t *testing.T) {
	for length := 1; 32<<(2*length) <= dicttest.Size(1<<16); length++ {
		w := newWitness(t, ForestConfig{Vertices: 32<<(2*length) + 64, WalkLength: length})
		b := builder{link: w.link}
		leaf := func() int { volunteer, _ := w.spent(&b); return volunteer }
		w.link(b.tree(length, leaf), b.tree(length, leaf))
		w.verify(3)
		require.Equal(t, 1, w.Stats().Fallbacks)
		require.Equal(t, w.Forest.t.dancer.attempts, w.Stats().Retries)
	}
}

// No short order fills a whole neighbourhood, so this one is laid out by hand.
func TestSearchFindsTheNearestVacancy(t *testing.T) {
	const depth, n = 5, 1 << 8
	w := newWitness(t, ForestConfig{Vertices: 2 * n, WalkLength: 2})
	for v := 1; v < n/2; v++ {
		copy(w.Forest.t.slots(v), []uint32{uint32(2*v + 1), uint32(2*v + 2), uint32(n + v + 1)})
	}
	const vacant = 1<<depth + 21
	w.Forest.t.slots(vacant)[2] = 0

	require.Equal(t, depth, w.Forest.t.dancer.plan(w.Forest.t, 1))
	require.Equal(t, slot{1, 1}, w.Forest.t.dancer.reverse(w.Forest.t, depth))
	for v := vacant; v > 1; v /= 2 {
		require.Contains(t, slices.Collect(w.Out(v)), v/2)
	}
}

func TestRefusedLinkChangesNothing(t *testing.T) {
	const n = 64
	w := newWitness(t, ForestConfig{Vertices: n})
	for u, v := range binomial(n) {
		w.link(u, v)
	}
	out, stats := slices.Clone(w.Forest.t.out), w.Stats()
	for _, c := range []struct {
		u, v int
		want error
	}{
		{0, 1, ErrCycle}, {1, 0, ErrCycle}, {5, 62, ErrCycle}, {3, 3, ErrLoop},
		{-1, 0, ErrVertex}, {0, n, ErrVertex}, {n, n, ErrVertex}, {math.MinInt, math.MaxInt, ErrVertex},
	} {
		flips, err := w.Link(c.u, c.v)
		require.Zero(t, flips)
		for _, kind := range []error{ErrCycle, ErrLoop, ErrVertex} {
			if kind == c.want {
				require.ErrorIs(t, err, kind)
			} else {
				require.NotErrorIs(t, err, kind)
			}
		}
	}
	require.Equal(t, out, w.Forest.t.out)
	require.Equal(t, stats, w.Stats())

	_, err := w.Link(0, n)
	require.EqualError(t, err, "orient: vertex out of range: 64, in a forest of 64")
	require.False(t, w.Adjacent(0, -1) || w.Adjacent(n, 0) || w.Adjacent(3, 3))
	require.Zero(t, w.outDegree(-1)+w.outDegree(n))
}

func TestOutIsUnmovedByLinksInItsLoop(t *testing.T) {
	for seed := range uint64(8) { // some walks leave by the edge that is yet to be yielded
		w := newWitness(t, ForestConfig{Vertices: 32, Seed: hashfn.SeedOf(seed)})
		b := builder{link: w.link}
		root, other := b.tree(2, b.vertex), b.tree(3, b.vertex)
		before := slices.Collect(w.Out(root))
		var during []int
		for v := range w.Out(root) {
			if during = append(during, v); len(during) == 1 {
				w.link(root, other)
			}
		}
		require.Equal(t, before, during)
		require.Contains(t, slices.Collect(w.Out(root)), other)
	}
}

func TestForestConfigErrorsNameTheField(t *testing.T) {
	for want, c := range map[string]ForestConfig{
		"orient: ForestConfig.Vertices is -1; it must be from 0 to ":        {Vertices: -1},
		"orient: ForestConfig.Vertices is 2147483647; it must be from 0 to": {Vertices: math.MaxInt32},
		"orient: ForestConfig.OutDegree is 2; it must be from 3 to 32":      {OutDegree: 2},
		"orient: ForestConfig.OutDegree is 33; it must be from 3 to 32":     {OutDegree: 33},
		"orient: ForestConfig.WalkLength is -1; it must be from 0 to 32":    {WalkLength: -1},
		"orient: ForestConfig.WalkLength is 33; it must be from 0 to 32":    {WalkLength: 33},
	} {
		_, err := NewForestWith(c)
		require.ErrorContains(t, err, want)
	}
	for _, n := range []int{0, -1, math.MaxInt} {
		_, err := NewForest(n).Link(0, 1)
		require.ErrorIs(t, err, ErrVertex)
	}
}

func TestLinkAllocatesNothing(t *testing.T) {
	dicttest.SkipIfChecked(t)
	f := NewForest(1 << 12)
	require.Zero(t, dicttest.Allocated(func() {
		for u, v := range binomial(1 << 12) {
			f.Link(u, v)
			f.Link(v, u)
		}
	}))
}

// The model labels each vertex with its tree, and finds flips by comparing the
// whole orientation before and after.
func agreeWithModel(t *testing.T, program []byte) {
	const n = 64
	if len(program) < 2 {
		return
	}
	degree := 3 + int(program[0]%2)
	w := newWitness(t, ForestConfig{Vertices: n, OutDegree: degree, WalkLength: int(program[1] % 4)})
	var tree, rank [n]int
	for v := range tree {
		tree[v] = v
	}
	orientation := func() (points [n][n]bool) {
		for u := range n {
			for v := range w.Out(u) {
				points[u][v] = true
			}
		}
		return points
	}
	for program = program[2:]; len(program) >= 2; program = program[2:] {
		u, v := int(program[0]%n), int(program[1]%n)
		if tree[u] == tree[v] {
			_, err := w.Link(u, v)
			require.Error(t, err)
			continue
		}
		before := orientation()
		require.False(t, w.Adjacent(u, v))
		w.link(u, v)
		after, flips := orientation(), 0
		for _, e := range w.edges[:len(w.edges)-1] {
			if before[e[0]][e[1]] != after[e[0]][e[1]] {
				flips++
			}
		}
		require.Equal(t, flips, w.flips)

		a, b := tree[u], tree[v]
		require.Equal(t, rank[a] <= rank[b], after[u][v], "the edge must leave the tree of lower rank")
		rank[a] = max(rank[a], rank[b], min(rank[a], rank[b])+1)
		for i := range tree {
			if tree[i] == b {
				tree[i] = a
			}
		}
	}
	w.verify(degree)
}

func FuzzForest(f *testing.F) {
	hard := []byte{0, 1}
	for u, v := range binomial(64) {
		hard = append(hard, byte(u), byte(v))
	}
	f.Add(hard)
	for seed := range byte(40) {
		program := make([]byte, 400)
		rand.NewChaCha8([32]byte{seed}).Read(program)
		f.Add(program)
	}
	f.Fuzz(agreeWithModel)
}
