package histories

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/concurrent"
	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

const (
	clients = 4
	keys    = 12  // those whose calls are recorded
	fillers = 300 // those that come and go to push them around
	calls   = 400 // by each client in one history, at least
)

// A state is the value of each key, or 0 if it is absent. A history is not split by
// key, so Clear must take effect on them all at one instant.
type state [keys]int

type verb int

const (
	lookup verb = iota
	insert
	lookupOrInsert
	lookupOrCompute
	remove
	toggle // Compute removes an odd value, and adds to any other
	wipe   // Clear
)

type call struct {
	verb       verb
	key, value int
}

// The result of a call is the value that its key had.
var model = porcupine.Model{
	Init: func() any { return state{} },
	Step: func(before, input, result any) (bool, any) {
		s, c := before.(state), input.(call)
		old := s[c.key]
		switch {
		case c.verb == wipe:
			return true, state{}
		case c.verb == insert, (c.verb == lookupOrInsert || c.verb == lookupOrCompute) && old == 0:
			s[c.key] = c.value
		case c.verb == remove, c.verb == toggle && old%2 == 1:
			s[c.key] = 0
		case c.verb == toggle:
			s[c.key] += c.value
		}
		return result == old, s
	},
}

// A subject is a Map, and the keys and values that stand for numbers in it.
type subject[K, V comparable] struct {
	*concurrent.Map[K, V]
	key    func(int) K
	value  func(int) V
	number func(V) int
}

// result returns the number for a method's results, or -1 if they make no sense.
func (s subject[K, V]) result(value V, ok bool) int {
	if n := s.number(value); ok == (n != 0) && value == s.value(n) {
		return n
	}
	return -1
}

func (s subject[K, V]) do(c call) (result int) {
	switch key := s.key(c.key); c.verb {
	case lookup:
		return s.result(s.Lookup(key))
	case insert:
		return s.result(s.Insert(key, s.value(c.value)))
	case lookupOrInsert:
		if value, found := s.LookupOrInsert(key, s.value(c.value)); found {
			return s.result(value, true)
		}
	case lookupOrCompute:
		calls := 0
		value, found := s.LookupOrCompute(key, func() V { calls++; return s.value(c.value) })
		if found == (calls != 0) {
			return -1
		} else if found {
			return s.result(value, true)
		}
	case remove:
		return s.result(s.Delete(key))
	case toggle:
		s.Compute(key, func(old V, ok bool) (V, bool) {
			result = s.result(old, ok)
			return s.value(result + c.value), result%2 == 0
		})
	case wipe:
		s.Clear()
	}
	return result
}

// An upheaval is what a Map went through while a history was recorded.
type upheaval struct{ grew, crowded, overflowed, shrank, cleared bool }

// swell fills the Map until it has grown several times, empties it and shrinks it.
func (s subject[K, V]) swell(u *upheaval) {
	last := s.Stats()
	for i := range 2 * fillers {
		if key := s.key(keys + i%fillers); i < fillers {
			s.Insert(key, s.value(1))
		} else {
			s.Delete(key)
		}
		now := s.Stats()
		u.grew = u.grew || now.Slots > last.Slots
		u.crowded = u.crowded || now.Slots > 200 && now.Len*100 > now.Slots*85 // out of reach without evictions
		u.overflowed = u.overflowed || now.Overflowed > 0
		if last = now; i%8 == 0 {
			runtime.Gosched()
		}
	}
	s.Shrink()
	u.shrank = u.shrank || s.Stats().Slots < last.Slots
}

// record returns the calls that the clients make while the Map swells twice. Only in
// the second do they clear it, which would otherwise keep it small.
func (s subject[K, V]) record(seed uint64, u *upheaval) []porcupine.Operation {
	var (
		all           sync.WaitGroup
		clock, swells atomic.Int64
		histories     [clients][]porcupine.Operation
	)
	all.Go(func() {
		for range 2 {
			s.swell(u)
			swells.Add(1)
		}
	})
	for id := range clients {
		all.Go(func() {
			r := rand.New(rand.NewPCG(seed, uint64(id)))
			for i := 0; i < calls || swells.Load() < 2 && i < 2*calls; i++ {
				c := call{verb(max(r.IntN(int(wipe)+2)-2, 0)), r.IntN(keys), 1 + i*clients + id}
				if swells.Load() > 0 && r.IntN(100) == 0 {
					c.verb = wipe
				}
				op := porcupine.Operation{ClientId: id, Input: c, Call: clock.Add(1)}
				op.Output = s.do(c)
				op.Return = clock.Add(1)
				if histories[id] = append(histories[id], op); i%4 == 0 {
					runtime.Gosched()
				}
			}
		})
	}
	all.Wait()
	history := slices.Concat(histories[:]...)
	u.cleared = u.cleared || slices.ContainsFunc(history, func(op porcupine.Operation) bool { return op.Input.(call).verb == wipe })
	return history
}

// check checks many histories, each of a new Map.
func (s subject[K, V]) check(t *testing.T, hash hashfn.Family[K]) {
	least := uint64(25)
	if testing.Short() {
		least = 3
	}
	var u upheaval
	want := upheaval{grew: true, crowded: hash == nil, overflowed: hash != nil, shrank: true, cleared: true}
	for seed := uint64(1); seed <= least || u != want && seed <= 100; seed++ {
		var err error
		s.Map, err = concurrent.NewWith[K, V](concurrent.Config[K]{Seed: hashfn.SeedOf(seed), Hash: hash})
		require.NoError(t, err)
		require.True(t, porcupine.CheckOperations(model, s.record(seed, &u)), "seed %d", seed)
		u.crowded = u.crowded && hash == nil // Len includes the overflow area
	}
	require.Equal(t, want, u)
}

func same(n int) int { return n }

var words = subject[int, int]{key: same, value: same, number: same}

func TestHistoriesAreLinearizable(t *testing.T) {
	t.Run("words", func(t *testing.T) { words.check(t, nil) })
	t.Run("colliding", func(t *testing.T) { words.check(t, dicttest.Fixed(func(k int) uint64 { return uint64(k) % 3 })) })
	t.Run("strings", func(t *testing.T) {
		subject[string, [3]int]{
			key:    strconv.Itoa,
			value:  func(n int) [3]int { return [3]int{n, n, n} },
			number: func(v [3]int) int { return v[0] },
		}.check(t, nil)
	})
	t.Run("boxed", func(t *testing.T) {
		subject[int, [20]int]{
			key:    same,
			value:  func(n int) [20]int { return [20]int{0: n, 19: n} },
			number: func(v [20]int) int { return v[0] },
		}.check(t, nil)
	})
}

func TestAStaleResultIsNotLinearizable(t *testing.T) {
	history := func(lookupStart int64) []porcupine.Operation {
		return []porcupine.Operation{
			{Input: call{insert, 0, 7}, Output: 0, Call: 1, Return: 2},
			{Input: call{verb: wipe}, Output: 0, Call: 3, Return: 5},
			{Input: call{verb: lookup}, Output: 7, Call: lookupStart, Return: 7},
		}
	}
	require.True(t, porcupine.CheckOperations(model, history(4)))
	require.False(t, porcupine.CheckOperations(model, history(6)))
}
