package linear

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

// A layout is what a table holds in each slot.
type layout struct {
	marks   marks
	entries []entry[int, int]
}

// stableMatching lays contents out by the paper's definition, using only m's size and
// hash function. Each key proposes to the slots from its home on, and a slot keeps the
// key that it prefers: the one that has come further, or else the lesser.
func stableMatching(m *Map[int, int], contents map[int]int) layout {
	type suitor struct {
		reach, hash uint64
		key         int
	}
	slots := make([]*suitor, len(m.t.marks))
	for key := range contents { // in a different order each time
		hash := m.t.hasher.Hash(key)
		point := m.t.scale.point(hash)
		s := &suitor{perSlot - point%perSlot, hash, key}
		for i := int(point / perSlot); ; i = (i + 1) % len(slots) {
			if held := slots[i]; held == nil ||
				cmp.Or(cmp.Compare(held.reach, s.reach), cmp.Compare(s.hash, held.hash), cmp.Compare(s.key, held.key)) < 0 {
				slots[i], s = s, held
			}
			if s == nil {
				break
			}
			s.reach += perSlot
		}
	}
	l := layout{make(marks, len(slots)), make([]entry[int, int], len(slots))}
	for i, s := range slots {
		if s != nil {
			l.marks[i], l.entries[i] = uint8(min(s.reach, 255)), entry[int, int]{contents[s.key], s.key}
		}
	}
	return l
}

func expectCanonical(t *testing.T, m *Map[int, int], contents map[int]int) {
	if want := stableMatching(m, contents); !slices.Equal(want.marks, m.t.marks) || !slices.Equal(want.entries, m.t.entries) {
		t.Helper()
		require.Equal(t, want, layout{m.t.marks, m.t.entries})
	}
}

// modulo returns a family with only n hashes, or the default one for zero.
func modulo(n int) hashfn.Family[int] {
	if n == 0 {
		return nil
	}
	return dicttest.Fixed(func(key int) uint64 { return uint64((key%n + n) % n) })
}

func TestEveryUpdateLeavesTheStableMatching(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	wrapped, farWrapped := 0, 0
	for seed := range uint64(60) {
		keys := 10 << (seed % 4)
		c := Config[int]{Seed: hashfn.SeedOf(seed), Hash: modulo([]int{0, 0, 1, 3, 17}[seed%5]), Load: []float64{0, maxLoad, maxLoad}[seed%3]}
		m, contents := seeded[int, int](t, c), map[int]int{}
		for step := range 4 * keys {
			// The table fills and then empties.
			if key := r.IntN(keys) - keys/2; r.IntN(4*keys) >= step {
				m.Insert(key, step)
				contents[key] = step
			} else {
				m.Delete(key)
				delete(contents, key)
			}
			expectCanonical(t, m, contents)
			if m.t.marks[0] > perSlot {
				wrapped++
			}
			if m.t.marks[0] == far {
				farWrapped++
			}
		}
		require.Equal(t, contents, maps.Collect(m.All()))
	}
	require.Greater(t, wrapped, 100, "runs must wrap round")
	require.Greater(t, farWrapped, 100, "so must those with far marks")
}

func TestChurnInAFullTableLeavesTheStableMatching(t *testing.T) {
	dicttest.SkipIfChecked(t)
	m, contents := seeded[int, int](t, Config[int]{Capacity: 1000, Load: maxLoad}), map[int]int{}
	fars := 0
	for key := range dicttest.Size(20_000) + m.t.band.Hi {
		m.Delete(key - m.t.band.Hi)
		delete(contents, key-m.t.band.Hi)
		m.Insert(key, -key)
		if contents[key] = -key; key%100 == 0 {
			expectCanonical(t, m, contents)
			if slices.Contains(m.t.marks, far) {
				fars++
			}
		}
	}
	require.NotZero(t, fars)
}

func TestEveryOrderOfAFewKeysGivesOneLayout(t *testing.T) {
	const n = 5
	for seed := range uint64(8) {
		m := seeded[int, int](t, Config[int]{Seed: hashfn.SeedOf(seed), Hash: modulo(int(seed % 4))})
		for order := range hitest.Permutations(n) {
			contents := map[int]int{}
			for _, key := range order {
				m.Insert(key, key)
				contents[key] = key
			}
			expectCanonical(t, m, contents)
			for _, key := range order {
				m.Delete(key)
				delete(contents, key)
				expectCanonical(t, m, contents)
			}
		}
	}
}

func TestOrderIsOfHashAndThenKeyAtEverySize(t *testing.T) {
	const n = 300
	for _, hashes := range []int{0, 1, 7} {
		for _, c := range []Config[int]{{}, {Capacity: n}, {Capacity: n, Load: maxLoad}, {Capacity: 10 * n, Load: minLoad}} {
			c.Hash = modulo(hashes)
			m, reference := seeded[int, int](t, c), seeded[int, int](t, Config[int]{Hash: c.Hash}).t.hasher
			var want []int
			for key := -n / 2; key < n/2; key++ {
				m.Insert(key, key)
				want = append(want, key)
			}
			slices.SortStableFunc(want, func(a, b int) int { return cmp.Compare(reference.Hash(a), reference.Hash(b)) })
			require.Equal(t, want, slices.Collect(aviary.Keys(m)), fmt.Sprint(hashes, " hashes, ", m.Stats()))
		}
	}
}
