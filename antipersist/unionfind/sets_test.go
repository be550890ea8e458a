package unionfind

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/antipersist/perfect"
	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

// interpret runs a program beside a map from each element to its set's least.
func interpret(t *testing.T, program []byte) {
	s, least := New[int](0), map[int]int{}
	add := func(x int) bool {
		_, present := least[x]
		if !present {
			least[x] = x
		}
		return !present
	}
	for ; len(program) >= 3; program = program[3:] {
		switch op, x, y := program[0], int(int8(program[1])/3), int(int8(program[2])/3); {
		case op < 40:
			require.Equal(t, add(x), s.Add(x))
		case op < 120:
			add(x)
			add(y)
			low, high := min(least[x], least[y]), max(least[x], least[y])
			require.Equal(t, low != high, s.Union(x, y))
			for member := range least {
				if least[member] == high {
					least[member] = low
				}
			}
		case op < 255:
			want, okX := least[x]
			other, okY := least[y]
			got, ok := s.Find(x)
			require.True(t, got == want && ok == okX, "Find(%d)", x)
			require.Equal(t, okX && okY && want == other, s.Same(x, y))
		default:
			s.Clear()
			clear(least)
		}
	}
	require.NoError(t, s.t.check())
	require.Equal(t, least, maps.Collect(s.All()))
	require.Equal(t, len(least), s.Len())
	maps.DeleteFunc(least, func(x, itsLeast int) bool { return x != itsLeast })
	require.Equal(t, len(least), s.Stats().Sets)
}

func TestAgreesWithRelabelling(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	random := rand.NewChaCha8([32]byte{})
	for n := 0; n < 1500; n += 60 {
		program := make([]byte, n)
		random.Read(program)
		interpret(t, program)
	}
}

func FuzzOperations(f *testing.F) {
	f.Add([]byte{50, 3, 6, 50, 9, 6, 200, 9, 3})
	f.Fuzz(interpret)
}

func TestConfigErrorsNameTheCause(t *testing.T) {
	_, err := NewWith[int](Config{Capacity: -1})
	require.ErrorContains(t, err, "unionfind: Config.Capacity is -1; it must be from 0 to")
	require.True(t, New[int](math.MaxInt).Add(0))
	_, err = NewWith[float64](Config{})
	require.ErrorContains(t, err, "unionfind: key type float64 has no single encoding and order")
	require.PanicsWithError(t, err.Error(), func() { New[float64](0) })
}

// histories joins 0, 1, 2 and 3 in three ways, and shows the seats and two bits of
// the id. The tables that hold them are tested in package perfect.
func histories(add func(*Sets[int], int), union func(s *Sets[int], x, y int) bool) (all []hitest.History) {
	for _, unions := range [][3][2]int{{{0, 1}, {1, 2}, {2, 3}}, {{3, 2}, {1, 2}, {0, 3}}, {{0, 2}, {1, 3}, {3, 0}}} {
		s := New[int](0)
		all = append(all, func() string {
			s.Clear()
			for _, pair := range unions {
				add(s, pair[0])
				add(s, pair[1])
				union(s, pair[0], pair[1])
			}
			set, _ := s.t.ids.Lookup(0)
			var seats [4]int
			for number := range seats {
				seats[number], _ = s.t.seats.Lookup(seat{set, number})
			}
			return fmt.Sprint(set%4, seats, s.t.seats.Len(), s.t.headers.Len())
		})
	}
	return all
}

const trials = 1000

func add(s *Sets[int], x int) { s.Add(x) }

func TestHistoriesGiveOneDistributionOfLayouts(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	hitest.ExpectAlike(t, trials, histories(add, (*Sets[int]).Union)...)
}

func TestLeakyVariantsAreRejected(t *testing.T) {
	dicttest.SkipIfChecked(t)
	hitest.SeedSecrets(t, 1)
	t.Run("a member names the set", func(t *testing.T) {
		hitest.ExpectUnlike(t, trials, histories(func(s *Sets[int], x int) {
			if _, present := s.Find(x); !present {
				s.t.found(id(x), x)
			}
		}, (*Sets[int]).Union)...)
	})
	t.Run("the last member to come has the last seat", func(t *testing.T) {
		hitest.ExpectUnlike(t, trials, histories(add, func(s *Sets[int], x, y int) bool {
			s.Union(x, y)
			set, _ := s.t.ids.Lookup(y)
			h, _ := s.t.headers.Lookup(set)
			for number := range h.size {
				if member, _ := s.t.seats.Lookup(seat{set, number}); member == y {
					last, _ := s.t.seats.Insert(seat{set, h.size - 1}, y)
					s.t.seats.Insert(seat{set, number}, last)
				}
			}
			return true
		})...)
	})
}

// The work counted is secrets drawn: one for each member that changes sets, and at
// least one for each block that a table builds.
func TestWorkIsLogarithmicAtWorst(t *testing.T) {
	dicttest.SkipIfChecked(t)
	secrets := hitest.SeedSecrets(t, 1)
	work := func(n int, unions func(*Sets[int])) float64 {
		s := New[int](n)
		secrets.Draws = 0
		unions(s)
		require.Equal(t, 1, s.Stats().Sets)
		require.Equal(t, n, s.Len())
		return float64(secrets.Draws) / float64(n)
	}

	// Each new element is the least and comes first, which would make a Union
	// that favoured either quadratic.
	chain := func(n int) float64 {
		return work(n, func(s *Sets[int]) {
			for x := n - 1; x > 0; x-- {
				s.Union(x-1, x)
			}
		})
	}
	small, large := chain(10_000), chain(dicttest.Large())
	t.Logf("draws a Union in a chain: %.1f and %.1f", small, large)
	require.InEpsilon(t, small, large, 0.1)

	// Joining equals is the worst case: half of the elements move in each round.
	perRound := func(rounds int) float64 {
		return work(1<<rounds, func(s *Sets[int]) {
			for step := 1; step < 1<<rounds; step *= 2 {
				for x := 0; x < 1<<rounds; x += 2 * step {
					s.Union(x, x+step)
				}
			}
		}) / float64(rounds)
	}
	small, large = perRound(8), perRound(13)
	t.Logf("draws per element and round: %.1f and %.1f", small, large)
	require.Less(t, large, small)
}

// Whatever the secrets, each table has a resize point from n to 2n. These tests make
// a Union at every such size, and count secrets, of which a rebuild draws over n.
func TestUnionStaysCheapAtAResizePoint(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 1000
	secrets := hitest.SeedSecrets(t, 1)
	sweep := func(t *testing.T, s *Sets[int], union func(x int) bool) {
		most := 0
		for x := range 2*n + 1 {
			if s.Add(x); x >= n {
				secrets.Draws = 0
				require.True(t, union(x))
				most = max(most, secrets.Draws)
			}
		}
		require.NoError(t, s.t.check())
		require.Less(t, most, n/4)
	}
	t.Run("of the elements", func(t *testing.T) {
		s := New[int](0)
		s.t.headers = perfect.New[id, header[int]](2 * n) // or it might rightly shrink
		sweep(t, s, func(x int) bool { return s.Union(0, x) })
	})
	t.Run("of the sets", func(t *testing.T) {
		// A new element is a set for a moment. The other tables would rightly grow
		// for it, so they have room.
		s := New[int](4 * n)
		s.t.headers = perfect.New[id, header[int]](0)
		sweep(t, s, func(x int) bool { return s.Union(0, -x) })
	})
}

func TestUnionEndsWithTablesOfTheRightSize(t *testing.T) {
	dicttest.SkipIfChecked(t)
	hitest.SeedSecrets(t, 1)
	const n = 2000
	s := New[int](0)
	for x := range n {
		s.Add(x)
	}
	for x := range n {
		s.Union(0, x)
	}
	require.Less(t, s.t.headers.Stats().Bytes, 16<<10, "a table for one set")
}

// In small sets, as above, a shuffle of only the last few seats is a whole one.
func TestPlacesShowNothingOfArrival(t *testing.T) {
	dicttest.SkipIfChecked(t)
	hitest.SeedSecrets(t, 1)
	const n = 1000
	s, ids, seats := New[int](0), make([]id, n), make([]int, n)
	for x := range n {
		s.Add(x)
		ids[x], _ = s.t.ids.Lookup(x)
	}
	for x := range n {
		s.Union(0, x)
	}
	for at, x := range s.t.seats.All() {
		seats[x] = at.number
	}
	hitest.ExpectShuffled(t, "ids", ids)
	hitest.ExpectShuffled(t, "seats", seats)
}
