package backyard

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/exp/constraints"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/paged"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

func seededSet[K constraints.Unsigned](t *testing.T, capacity, keyBits int) *Set[K] {
	t.Helper()
	s, err := NewSetWith[K](SetConfig{Capacity: capacity, KeyBits: keyBits, Seed: hashfn.SeedOf(1)})
	require.NoError(t, err)
	return s
}

// expectSet checks that s is sound and holds exactly the keys of want.
func expectSet[K constraints.Unsigned](t *testing.T, s *Set[K], want map[K]bool) {
	t.Helper()
	require.NoError(t, s.table().check())
	require.Equal(t, len(want), s.Len())
	unseen := maps.Clone(want)
	for key := range s.All() {
		if !unseen[key] || !s.Contains(key) {
			t.Fatalf("All yielded %d, which is absent, repeated or not found", key)
		}
		delete(unseen, key)
	}
	require.Empty(t, unseen)
}

// runSetProgram runs operations, three bytes each, beside a built-in map. Half
// of the programs crowd their keys into a few buckets, as only someone who knew
// the seed could, which puts long runs and the backyard to use.
func runSetProgram(t *testing.T, width uint8, crowd bool, program []byte) {
	s, want := seededSet[uint64](t, 0, int(width%64)+1), map[uint64]bool{}
	perm := s.table().bins.perm
	keyOf := func(n int) uint64 {
		if crowd {
			return perm.invert((uint64(n%3)<<61 | dicttest.Key(n)>>12) & perm.mask)
		}
		return dicttest.Key(n) >> perm.shift
	}
	for ; len(program) >= 3; program = program[3:] {
		op, n := program[0], int(program[1])|int(program[2]%8)<<8
		for i := range 1 + int(op%2)*8 {
			key := keyOf(n + i)
			if s.Contains(key) != want[key] {
				t.Fatalf("Contains(%d) = %t", key, !want[key])
			}
			if op < 160 {
				assert.True(t, s.Insert(key) != want[key], "result of Insert")
				want[key] = true
			} else {
				assert.True(t, s.Delete(key) == want[key], "result of Delete")
				delete(want, key)
			}
		}
		if op == 255 {
			old := s
			s = old.Clone()
			old.Clear()
			expectSet(t, old, nil)
			expectSet(t, s, want)
		}
	}
	expectSet(t, s, want)
}

func TestSetAgreesWithBuiltinMapAtEveryWidth(t *testing.T) {
	for width := range uint8(64) {
		if testing.Short() && width%9 != 0 {
			continue
		}
		program := make([]byte, dicttest.Size(1500))
		rand.NewChaCha8([32]byte{width}).Read(program)
		runSetProgram(t, width, false, program)
		runSetProgram(t, width, true, program)
	}
}

func FuzzSet(f *testing.F) {
	f.Add(uint8(63), true, []byte("\x01\x00\x00\xa1\x04\x00\xff\x00\x00"))
	f.Add(uint8(8), false, []byte("a long enough program to fill the first bin, and so make the set double once or twice"))
	f.Fuzz(func(t *testing.T, width uint8, crowd bool, program []byte) {
		runSetProgram(t, width, crowd, program[:min(len(program), 3000)])
	})
}

func holdsWholeUniverse[K constraints.Unsigned](t *testing.T, capacity int) {
	s, want := seededSet[K](t, capacity, 0), map[K]bool{}
	for key := K(0); !want[key]; key++ {
		require.True(t, !s.Contains(key) && s.Insert(key) && !s.Insert(key))
		want[key] = true
	}
	expectSet(t, s, want)
	require.Less(t, s.Stats().Bytes, 8000+len(want), "more than a byte per key")
	for key := range want {
		require.True(t, s.Delete(key))
	}
	expectSet(t, s, nil)
}

func TestSetHoldsAWholeUniverse(t *testing.T) {
	holdsWholeUniverse[uint8](t, 0)
	holdsWholeUniverse[uint8](t, 1<<20)
	dicttest.SkipIfChecked(t)
	holdsWholeUniverse[uint16](t, 0)
	holdsWholeUniverse[uint16](t, 40_000)
	holdsWholeUniverse[uint16](t, 1<<20)
}

func TestSetRefusesAWideKey(t *testing.T) {
	s := seededSet[uint32](t, 0, 20)
	s.Insert(5)
	before := s.Stats()
	require.Equal(t, 20, before.KeyBits)
	const wide = 1<<20 | 5
	require.PanicsWithValue(t, "backyard: key 1048581 has 21 bits, but SetConfig.KeyBits is 20", func() { s.Insert(wide) })
	require.False(t, s.Contains(wide))
	require.False(t, s.Delete(wide))
	require.Equal(t, before, s.Stats())
	require.True(t, s.Insert(1<<20-1))
}

func TestSetConfigErrorsNameTheField(t *testing.T) {
	_, err := NewSetWith[uint16](SetConfig{Capacity: -1, KeyBits: 17})
	require.ErrorContains(t, err, "Capacity is -1; it must be from 0 to")
	require.ErrorContains(t, err, "backyard: SetConfig.KeyBits is 17; it must be from 1 to 16")
	require.Equal(t, NewSet[uint](0).Stats(), NewSet[uint](math.MaxInt).Stats())
}

func TestSetAllSurvivesChange(t *testing.T) {
	n := uint32(dicttest.Size(5000))
	for _, first := range []uint32{0, n / 2, n - 3} {
		s := seededSet[uint32](t, int(n), 0)
		for key := range n {
			s.Insert(key)
		}
		seen, gone := map[uint32]int{}, map[uint32]bool{}
		for key := range s.All() {
			require.False(t, gone[key], "a deleted key was yielded")
			if seen[key]++; len(seen) > int(first) && key < n {
				gone[key|1] = true
				s.Delete(key | 1)
				s.Insert(n + 2*key)
				s.Insert(n + 2*key + 1)
			}
		}
		for key := range n {
			require.True(t, seen[key] == 1 || seen[key] == 0 && gone[key], "key %d was yielded %d times", key, seen[key])
		}
		steps := 0
		for range s.All() {
			steps++
			s.Clear()
		}
		require.Equal(t, 1, steps)
	}
}

// A doubling can start in an Insert that touches no bin.
func TestSetAllSurvivesTheStartOfADoubling(t *testing.T) {
	dicttest.SkipIfChecked(t)
	s := seededSet[uint64](t, 0, 0)
	for i := range 100 {
		s.Insert(dicttest.Key(i))
	}
	for at := range s.Len() {
		c, seen := s.Clone(), map[uint64]bool{}
		for key := range c.All() {
			if seen[key] = true; len(seen) == at+1 {
				c.table().bins.double()
			}
		}
		require.Len(t, seen, s.Len())
	}
}

// The race detector is what gives this test its teeth.
func TestSetReadersDoNotWrite(t *testing.T) {
	s := seededSet[uint64](t, 0, 0)
	for i := range 363 { // stops in the middle of a doubling
		s.Insert(dicttest.Key(i))
	}
	require.True(t, s.Stats().Growing)
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			for key := range s.All() {
				assert.True(t, s.Contains(key))
			}
			assert.Equal(t, s.Stats(), s.Clone().Stats())
		})
	}
	readers.Wait()
}

// setStaysNearTheBound churns a full Set, and compares its heap with
// log2 C(u, n) bits.
func setStaysNearTheBound[K constraints.Unsigned](t *testing.T, n int, factor float64) {
	key := func(i int) K { return K(i) * 0x9d }
	s, held := dicttest.Held(func() *Set[K] { return seededSet[K](t, n, 0) })
	allocated := dicttest.Allocated(func() {
		for i := range 3 * n {
			if i >= n && !s.Delete(key(i-n)) || !s.Insert(key(i)) {
				t.Fatalf("step %d had no effect", i)
			}
		}
	})
	require.Zero(t, allocated)
	stats := s.Stats()
	bound := float64(n) * (float64(stats.KeyBits) - math.Log2(float64(n)/math.E)) / 8
	require.Less(t, float64(held), factor*bound)
	require.InEpsilon(t, held, stats.Bytes, 0.05)
	require.LessOrEqual(t, stats.MostMoves, defaultMoves)
	require.Zero(t, stats.QueueOverflows)
}

func TestSetStaysNearTheBoundUnderChurn(t *testing.T) {
	dicttest.SkipIfChecked(t)
	if testing.Short() {
		t.Skip("fixed costs would swamp a small set")
	}
	setStaysNearTheBound[uint64](t, 250_000, 1.15)
	setStaysNearTheBound[uint32](t, 250_000, 1.25)
}

func TestSetKeepsItsCapacityAtEverySize(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for n := 1; n < dicttest.Size(8000); n += 1 + n/3 {
		s := seededSet[uint64](t, n, 0)
		before := s.Stats().Bytes
		for i := range 11 * n {
			s.Delete(dicttest.Key(i - n))
			s.Insert(dicttest.Key(i))
		}
		require.Equal(t, before, s.Stats().Bytes, "capacity %d", n)
	}
}

func TestSetGrowsALittleAtATime(t *testing.T) {
	dicttest.SkipIfChecked(t)
	n := dicttest.Size(500_000)
	for _, shift := range []int{0, 44} {
		s := seededSet[uint64](t, 0, 0)
		before := s.Stats()
		for i := range uint64(n) {
			s.Insert(i << shift)
			if i%64 != 0 && !before.Growing && s.Len() < before.Capacity {
				continue
			}
			after := s.Stats()
			if after.Bytes-before.Bytes > 2*paged.PageBytes || after.Backyard > 100+after.Len/50 {
				t.Fatalf("from %+v to %+v", before, after)
			}
			before = after
		}
		require.LessOrEqual(t, before.MostMoves, 6+before.BinSize+8)
		for i := range uint64(n) {
			if !s.Contains(i<<shift) || s.Contains((i+uint64(n))<<shift) {
				t.Fatalf("Contains is wrong about key %d or key n+%[1]d", i)
			}
		}
		n /= 4
	}
}

func TestSetOrderIsFixedBySeed(t *testing.T) {
	s := seededSet[uint32](t, 0, 0)
	for key := range uint32(500) {
		s.Insert(key)
	}
	require.Equal(t, []uint32{152, 61, 52, 70, 50, 157, 228, 261}, slices.Collect(s.All())[:8])
}
