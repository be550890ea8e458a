package orient

import (
	"encoding/binary"
	"math/rand/v2"

	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// viable reports, from the definition, whether each key could have one of its two
// bins to itself: whether no component has more edges than vertices.
func viable(hash hashfn.Func[uint64], bins int, keys []uint64) bool {
	parent, cyclic := make([]int, bins), make([]bool, bins)
	root := func(half uint64) int {
		v := int(half * uint64(bins) >> 32)
		for parent[v] != 0 {
			v = parent[v] - 1
		}
		return v
	}
	for _, key := range keys {
		h := hash(key) | 1
		a, b := root(h>>32), root(h&(1<<32-1))
		if cyclic[a] && cyclic[b] {
			return false
		}
		if cyclic[a] = a == b || cyclic[a] || cyclic[b]; a != b {
			parent[b] = a + 1
		}
	}
	return true
}

// This is Theorem 8. Each run fills a table and churns it through a few phases.
func TestViableKeysNeedFewKickoutsUnderAnyFamily(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n, churn = 1500, 500
	shapes := map[string]func(int) uint64{
		"dense":   func(i int) uint64 { return uint64(i) },
		"strided": func(i int) uint64 { return uint64(i) << 40 },
		"cube":    func(i int) uint64 { return uint64(i%13) | uint64(i/13%13)<<8 | uint64(i/169)<<16 },
	}
	unviable := 0
	for name, family := range map[string]hashfn.Family[uint64]{
		"Default": hashfn.Default[uint64], "CarterWegman": hashfn.CarterWegman[uint64],
		"Polynomial": hashfn.Polynomial[uint64](3), "SimpleTabulation": hashfn.SimpleTabulation[uint64],
		"Tornado": hashfn.Tornado[uint64],
		"XXH3": func(seed hashfn.Seed) hashfn.Func[uint64] {
			hash := hashfn.XXH3[string](seed)
			return func(key uint64) uint64 { return hash(string(binary.LittleEndian.AppendUint64(nil, key))) }
		},
	} {
		for shape, key := range shapes {
			tested := 0
			for seed := range 8 {
				hash := family(hashfn.SeedOf(uint64(seed)))
				m := seeded(t, seed, Config[uint64]{Capacity: n, Hash: dicttest.Fixed(hash), Unmixed: true})
				keys := fill(m, n, key)
				mostKickouts, mostStashed := m.Stats().MostKickouts, len(m.t.stash)
				starts := []int{0} // the oldest key of each phase
				for i := range churn {
					before := m.t.kickouts
					m.Delete(keys[i])
					between := m.t.kickouts
					keys = append(keys, key(n+i))
					m.Insert(key(n+i), key(n+i))
					mostKickouts = max(mostKickouts, between-before, m.t.kickouts-between)
					mostStashed = max(mostStashed, len(m.t.stash))
					if m.Stats().Phases == len(starts) {
						starts = append(starts, i+1)
					}
				}
				require.Greater(t, len(starts), 1)
				holds(t, m, keys[churn:])

				s, ok := m.Stats(), true
				for p, end := range append(starts[1:], churn) {
					ok = ok && viable(hash, s.Bins, keys[starts[p]:end+n])
				}
				if !ok {
					unviable++
					continue
				}
				tested++
				require.LessOrEqual(t, mostKickouts, s.WalkLength, "%s on %s keys", name, shape)
				require.Zero(t, mostStashed+s.Rehashes+s.Fallbacks, "%s on %s keys: %+v", name, shape, s)
			}
			require.Positive(t, tested, "%s was never viable on %s keys", name, shape)
		}
	}
	require.Positive(t, unviable)
}

// A drawing is a Map whose keys spell out their two bins, so that a test can give
// it any graph.
type drawing struct {
	*Map[uint64, uint64]
	keys   []uint64
	visits int
}

func newDrawing(t *testing.T, capacity, walkLength int) *drawing {
	identity := dicttest.Fixed(func(key uint64) uint64 { return key })
	return &drawing{Map: seeded(t, 1, Config[uint64]{Capacity: capacity, Hash: identity, Unmixed: true, WalkLength: walkLength})}
}

// key returns one of the keys for an edge between two bins.
func (d *drawing) key(u, v, serial int) uint64 {
	half := func(bin int) uint64 { return uint64(bin)<<32/uint64(d.t.layout.Size()) + 1 }
	return (half(u)+uint64(serial))<<32 | half(v)
}

// link inserts a new key for an edge between two bins.
func (d *drawing) link(u, v int) {
	key := d.key(u, v, len(d.keys))
	d.keys = append(d.keys, key)
	d.Insert(key, key)
}

// visit inserts and deletes a new key between two bins from first on, so that
// tombstones gather and phases go by.
func (d *drawing) visit(first int) {
	d.visits++
	u := first + 2*d.visits%(d.t.layout.Size()-first-1)
	key := d.key(u, u+1, d.visits)
	d.Insert(key, key)
	d.Delete(key)
}

func TestHardGraphStaysWithinTheWalkThroughRebuilds(t *testing.T) {
	const length = 2
	n := dicttest.Size(1 << 12)
	d := newDrawing(t, n, length)
	for u, v := range binomial(n) {
		d.link(u, v)
	}
	require.Positive(t, d.Stats().Volunteers)
	holds(t, d.Map, d.keys)

	r := rand.New(rand.NewPCG(1, 2))
	for d.Stats().Phases < 4 {
		key, before := d.keys[r.IntN(len(d.keys))], d.Stats().Kickouts
		d.Delete(key)
		require.LessOrEqual(t, d.Stats().Kickouts-before, length)
		d.Insert(key, key)

		before = d.Stats().Kickouts
		d.visit(n)
		require.LessOrEqual(t, d.Stats().Kickouts-before, 2*length)
	}
	s := d.Stats()
	require.Equal(t, length, s.MostKickouts)
	require.Zero(t, s.Stashed+s.Fallbacks)
	holds(t, d.Map, d.keys)
}

func TestRebuildWaitsWhenKickoutsRunOut(t *testing.T) {
	d := newDrawing(t, 100, 1)
	d.link(0, 1)
	for !d.t.rebuild(1) {
	}
	d.t.nextPhase()

	// Bins 0 and 1 get full primary slots and equal ranks, so the old edge needs a walk.
	for _, e := range [][2]int{{0, 2}, {3, 4}, {0, 3}, {1, 5}, {6, 7}, {1, 6}} {
		d.link(e[0], e[1])
	}
	d.t.kicked = 1
	require.False(t, d.t.rebuild(1000))
	require.Zero(t, d.t.rebuilt)
	holds(t, d.Map, d.keys)

	d.t.kicked = 0
	require.True(t, d.t.rebuild(1000))
	require.Equal(t, 1, d.Stats().Kickouts)
	holds(t, d.Map, d.keys)
}

func TestSearchPlacesKeyWhenEveryWalkFails(t *testing.T) {
	d := newDrawing(t, 200, 1)
	b := builder{link: d.link}
	leaf := func() int {
		_, v := b.volunteer(1)
		for d.t.vacant(slot{uint32(v), primaries}) {
			v++
		}
		return v
	}
	d.link(b.tree(1, leaf), b.tree(1, leaf))
	require.Equal(t, 1, d.Stats().Fallbacks)
	holds(t, d.Map, d.keys)
}

func TestBadEdgesFillFourthSlotsAndThenTheStash(t *testing.T) {
	d := newDrawing(t, 100, 0)
	for _, stashed := range []int{0, 0, 0, 1, 2} { // a good edge, then a bad one at each end
		d.link(5, 9)
		require.Equal(t, stashed, d.Stats().Stashed)
	}
	d.link(20, 20)
	require.False(t, d.t.vacant(slot{20, badSlot}))
	holds(t, d.Map, d.keys)

	// Once their rivals have gone, the next phase finds the stashed keys a place.
	for _, key := range d.keys[:3] {
		d.Delete(key)
	}
	for d.Stats().Phases == 0 {
		d.visit(30)
	}
	require.Zero(t, d.Stats().Stashed)
	holds(t, d.Map, d.keys[3:])
}

func TestUnviableKeysGetANewFunction(t *testing.T) {
	draws := 0
	m := seeded(t, 1, Config[uint64]{Capacity: 300, Unmixed: true, Hash: func(seed hashfn.Seed) hashfn.Func[uint64] {
		hash, divisor := hashfn.Default[uint64](seed), uint64(1)
		if draws++; draws == 1 {
			divisor = 10
		}
		return func(key uint64) uint64 { return hash(key / divisor) }
	}})
	m.Insert(1000, 1000)
	m.Delete(1000) // a tombstone for the rehash to free
	holds(t, m, fill(m, 300, func(i int) uint64 { return uint64(i) }))
	require.Equal(t, 1, m.Stats().Rehashes)
	require.Zero(t, m.Stats().Stashed)
}
