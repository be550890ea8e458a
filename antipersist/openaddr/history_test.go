package openaddr

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

// insertB is the static algorithm of section 3.2, with the rules written from
// their definitions. It takes only the random functions from m, and returns the
// key in each cell, or zero.
func insertB(m *Map[int, int], keys []int) []int {
	probed := map[int][]int{} // each key's sequence so far
	rank := func(c, key int) []uint64 {
		hash, age := m.t.hasher.Hash(key), uint64(slices.Index(probed[key], c))
		p := m.t.priority
		first := [...]uint64{
			YouthRules: age,
			AgeRules:   ^age,
			Global:     uint64(p.of(hash)),
			Random:     hashing.Mix(hash, hashing.Mix(uint64(c), p.a, p.b|1), p.c|1),
		}[m.t.rule]
		return []uint64{first, hash, uint64(key)}
	}
	cells := make([]int, len(m.t.marks))
	for unplaced := keys; len(unplaced) > 0; {
		claims := map[int][]int{}
		for _, key := range unplaced {
			var c int
			if j := len(probed[key]); j < len(m.t.functions) {
				c = int(hashing.Reduce(m.t.functions[j].of(m.t.hasher.Hash(key)), uint32(len(cells))))
			} else {
				c = (probed[key][j-1] + 1) % len(cells)
			}
			probed[key] = append(probed[key], c)
			claims[c] = append(claims[c], key)
		}
		unplaced = nil
		for c, rivals := range claims {
			if cells[c] != 0 {
				rivals = append(rivals, cells[c])
			}
			slices.SortFunc(rivals, func(a, b int) int { return slices.Compare(rank(c, a), rank(c, b)) })
			cells[c], unplaced = rivals[0], append(unplaced, rivals[1:]...)
		}
	}
	return cells
}

func expectInsertB(t *testing.T, c Config[int], n int, r *rand.Rand) *Map[int, int] {
	m, keys := seeded[int, int](t, c), r.Perm(n)
	for i := range keys {
		keys[i]++
		m.Insert(keys[i], 0)
	}
	var got []int
	for _, e := range m.t.entries {
		got = append(got, e.key)
	}
	require.Equal(t, insertB(m, keys), got, "rule %d, %d keys", c.Rule, n)
	require.NoError(t, m.check())
	return m
}

// Small full tables make keys probe a cell twice, and reach the linear probes.
func TestLayoutIsThatOfInsertB(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, rule := range rules {
		for seed := range uint64(dicttest.Size(20_000) / 100) {
			n := 1 + r.IntN(100)
			c := Config[int]{Capacity: n, Seed: hashfn.SeedOf(seed), Load: maxLoad, Rule: rule}
			switch seed % 4 {
			case 0:
				c.Capacity = 0
			case 1:
				c.Hash = dicttest.Fixed(func(k int) uint64 { return uint64(k / 5) })
			}
			expectInsertB(t, c, n, r)
		}
	}
}

func TestAgesTooGreatForAByteAreExact(t *testing.T) {
	dicttest.SkipIfChecked(t)
	r := rand.New(rand.NewPCG(1, 2))
	for _, rule := range rules {
		m := expectInsertB(t, Config[int]{Capacity: 400, Rule: rule, Hash: dicttest.Fixed(func(k int) uint64 { return uint64(k / 350) })}, 400, r)
		require.Contains(t, m.t.marks, uint8(oldest))
	}
}

func TestEveryOrderGivesTheSameMemory(t *testing.T) {
	n := 6 // keys to permute, after enough others that they outgrow the smallest table
	if testing.Short() {
		n = 4
	}
	for _, rule := range rules {
		for _, capacity := range []int{0, 9} {
			m := seeded[hitest.Padded, hitest.Padded](t, Config[hitest.Padded]{Capacity: capacity, Rule: rule})
			var want []byte
			orders := 0
			for order := range hitest.Permutations(n) {
				orders++
				m.Clear()
				for i := len(order); i < 9; i++ {
					m.Insert(hitest.Dirty(i, 0), hitest.Dirty(i, 0))
				}
				for _, i := range order {
					m.Insert(hitest.Dirty(i, byte(orders)), hitest.Dirty(i, byte(orders)))
				}
				if want == nil {
					want = hitest.Dump(m)
				}
				require.True(t, bytes.Equal(want, hitest.Dump(m)), "rule %d, order %v", rule, order)
			}
		}
	}
}

func TestDetoursLeaveNoTrace(t *testing.T) {
	const n = 100
	config := Config[hitest.Padded]{Capacity: 10}
	direct, winding := seeded[hitest.Padded, hitest.Padded](t, config), seeded[hitest.Padded, hitest.Padded](t, config)
	empty := hitest.Dump(direct)
	for i := range 3 * n {
		winding.Insert(hitest.Dirty(i, 1), hitest.Dirty(i, 2))
	}
	winding.Clear()
	require.Equal(t, empty, hitest.Dump(winding))
	for i := range n {
		direct.Insert(hitest.Dirty(i, 0), hitest.Dirty(i, 0))
		winding.Insert(hitest.Dirty(n-1-i, 3), hitest.Dirty(0, 4))
	}
	for key := range winding.All() {
		winding.Insert(key, hitest.Dirty(int(key.Large), 5))
	}
	require.True(t, bytes.Equal(hitest.Dump(direct), hitest.Dump(winding)))
	require.True(t, bytes.Equal(hitest.Dump(direct), hitest.Dump(winding.Clone())))
}

func TestDroppedTablesAreWiped(t *testing.T) {
	m := seeded[string, int](t, Config[string]{})
	expectWiped := func(op func()) {
		old := m.t.cells
		op()
		require.NotEqual(t, len(old.marks), len(m.t.marks))
		require.Equal(t, make([]uint8, len(old.marks)), old.marks)
		require.Equal(t, make([]uint64, len(old.marks)), old.hashes)
		require.Equal(t, make([]entry[string, int], len(old.marks)), old.entries)
	}
	for i, letter := range "abcdefgh" {
		m.Insert(string(letter), i)
	}
	expectWiped(func() { m.Insert("ninth", 9) })
	expectWiped(m.Clear)
}
