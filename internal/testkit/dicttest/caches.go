package dicttest

import (
	"iter"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// These are the uses of All that caches and flow tables make. None reads a value.
var cacheTests = []test{
	{"EndingALoopNeedsNoLock", Subject.endingALoopNeedsNoLock},
	{"TheFirstEntryIsAFairVictim", Subject.theFirstEntryIsAFairVictim},
	{"TheFirstTenthIsAFairSample", Subject.theFirstTenthIsAFairSample},
	{"EvictingATenthKeepsTheCapacity", Subject.evictingATenthKeepsTheCapacity},
	{"CopyingIsAsGoodAsShuffled", Subject.copyingIsAsGoodAsShuffled},
	{"AChangeInALoopCopiesNothing", Subject.aChangeInALoopCopiesNothing},
	{"APausedLoopHoldsLittle", Subject.aPausedLoopHoldsLittle},
	{"PausedLoopsAddLittleToInsertions", Subject.pausedLoopsAddLittleToInsertions},
	{"ALargeLoopSurvivesChurnAndGrowth", Subject.aLargeLoopSurvivesChurnAndGrowth},
}

// RunCaches runs only those tests, on a set whose keys are their own positions.
func RunCaches(t *testing.T, open Opener[uint64, uint64]) {
	for _, test := range cacheTests {
		t.Run(test.name, func(t *testing.T) { test.run(Subject{Open: Openers{ints: open}, sparseMarks: true}, t) })
	}
}

func (s Subject) needFairOrder(t *testing.T) {
	SkipIfChecked(t)
	if s.HistoryIndependent && !s.SecretLayout {
		t.Skip("the order is promised to depend on the contents alone")
	}
}

// filled returns a dictionary with a capacity, and the first n of Key's keys.
func (s Subject) filled(t *testing.T, capacity, n int) *Dict[uint64, uint64] {
	d := s.Open.ints.must(t, Config[uint64]{Capacity: capacity})
	for i := range n {
		d.Insert(Key(i), 0)
	}
	return d
}

// firstKeys returns the keys that a loop yields first, as many as room holds.
func firstKeys(d *Dict[uint64, uint64], room []uint64) []uint64 {
	keys := room[:0]
	for key := range d.All() {
		if keys = append(keys, key); len(keys) == len(room) {
			break
		}
	}
	return keys
}

// evict replaces the first n keys of a loop, some times over, with Key's from next
// on. It returns the number of the key after those.
func evict(d *Dict[uint64, uint64], next, n, times int) int {
	room := make([]uint64, n)
	for range times {
		for _, key := range firstKeys(d, room) {
			d.Delete(key)
		}
		for end := next + n; next < end; next++ {
			d.Insert(Key(next), 0)
		}
	}
	return next
}

// The race detector gives this test most of its teeth.
func (s Subject) endingALoopNeedsNoLock(t *testing.T) {
	d := s.filled(t, 0, 100)
	var mu sync.RWMutex
	var readers sync.WaitGroup
	for reader := range 3 {
		readers.Go(func() {
			for range Size(5000) {
				func() {
					defer func() { recover() }()
					mu.RLock()
					for range d.All() {
						if mu.RUnlock(); reader == 0 {
							panic("body")
						}
						return
					}
				}()
			}
		})
	}
	for i := range Size(5000) {
		mu.Lock()
		if d.Insert(Key(100+i), 0); d.canDelete() {
			d.Delete(Key(i))
		}
		mu.Unlock()
	}
	readers.Wait()
	require.NoError(t, d.check())
}

func (s Subject) theFirstEntryIsAFairVictim(t *testing.T) {
	s.needFairOrder(t)
	cold := Size(10_000)
	d, r, hits := s.filled(t, cold, cold), rand.New(rand.NewPCG(1, 2)), 0
	for range 10 * cold {
		key := Key(cold + r.IntN(cold/5))
		if _, ok := d.Lookup(key); ok {
			hits++
			continue
		}
		d.Delete(firstKeys(d, make([]uint64, 1))[0])
		d.Insert(key, 0)
	}
	require.Greater(t, float64(hits)/float64(10*cold), 0.97) // a random victim gives 0.977
}

// If each round takes a fair tenth, a key outlives 22 of them once in ten times.
func (s Subject) theFirstTenthIsAFairSample(t *testing.T) {
	s.needFairOrder(t)
	n := Size(10_000)
	d := s.filled(t, n, n)
	evict(d, n, n/10, 22)
	survivors := 0
	for i := range n {
		if _, ok := d.Lookup(Key(i)); ok {
			survivors++
		}
	}
	require.Less(t, survivors, n/5)
}

func (s Subject) evictingATenthKeepsTheCapacity(t *testing.T) {
	s.needFairOrder(t)
	s.needCapacity(t)
	n := Size(100_000)
	d := s.filled(t, n, n)
	before := d.gauges()
	next := evict(d, n, n/10, 60)
	evict(d, next, n/4, 10)
	require.Equal(t, before.Bytes, d.gauges().Bytes)
	require.Equal(t, before.Rebuilds, d.gauges().Rebuilds)
}

func (s Subject) copyingIsAsGoodAsShuffled(t *testing.T) {
	s.needFairOrder(t)
	if s.SecretLayout {
		t.Skip("no two dictionaries have the same layout")
	}
	n := Size(240_000)
	shuffled := &sampled{Dict: s.Open.ints.must(t, Config[uint64]{})}
	copied := &sampled{Dict: s.Open.ints.must(t, Config[uint64]{})}
	for i := range n {
		shuffled.Insert(Key(i), 0)
	}
	for key := range shuffled.All() {
		copied.Insert(key, 0)
	}
	require.LessOrEqual(t, copied.mostSpilled, shuffled.mostSpilled*5/4+16)
	require.LessOrEqual(t, copied.gauges().Bytes, shuffled.gauges().Bytes*21/20+4096)
	require.LessOrEqual(t, copied.gauges().Rebuilds, shuffled.gauges().Rebuilds)
}

func (s Subject) aChangeInALoopCopiesNothing(t *testing.T) {
	SkipIfChecked(t)
	n := Size(50_000)
	d, steps := s.filled(t, n+10, n), 0
	for key := range d.All() {
		if steps++; steps < n/2 {
			continue
		}
		before := d.gauges().Bytes
		allocated := Allocated(func() {
			for i := range 3 {
				d.Insert(Key(n+i), 0)
			}
			if d.canDelete() {
				d.Delete(key)
			}
		})
		if s.SecretLayout { // it sizes itself at secret moments
			require.True(t, allocated < 4*n || d.gauges().Bytes != before)
		} else if !s.StoresText {
			require.Zero(t, allocated)
		}
		break
	}
}

func (s Subject) aPausedLoopHoldsLittle(t *testing.T) {
	s.needCapacity(t)
	s.needDelete(t)
	n := Size(40_000)
	d := s.filled(t, n, n)
	next, stop := iter.Pull2(d.All())
	defer stop()
	for range n / 2 {
		next()
	}
	_, held := Held(func() bool {
		for i := range 5 * n {
			d.Delete(Key(i))
			d.Insert(Key(n+i), 0)
		}
		return true
	})
	if s.sparseMarks {
		require.Less(t, held, 128*n/6) // a sixth of the keys at most have crossed
	} else {
		require.Less(t, held, n+16<<10) // the keys yet to be visited would take 4n
	}
}

func (s Subject) pausedLoopsAddLittleToInsertions(t *testing.T) {
	s.needCapacity(t)
	n, allocated := Size(100_000), [2]int{}
	for i, loops := range []int{0, 10} {
		d := s.filled(t, n+n/10, n)
		for j := range loops {
			next, stop := iter.Pull2(d.All())
			defer stop()
			for range 1 + j*n/loops {
				next()
			}
		}
		allocated[i] = Allocated(func() {
			for j := range n / 10 {
				d.Insert(Key(n+j), 0)
			}
		})
	}
	t.Log("bytes for each loop:", (allocated[1]-allocated[0])/10)
	require.Less(t, allocated[1]-allocated[0], 10*(n/5+4096))
}

// The model's loops are over a few hundred entries, and see one resize at most.
func (s Subject) aLargeLoopSurvivesChurnAndGrowth(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{Size(3000), Size(4200), Size(5800)} {
		for _, inserts := range []int{1, 6} {
			d := s.filled(t, n*(inserts%2), n)
			seen, gone, next := map[uint64]int{}, map[uint64]bool{}, n
			for key := range d.All() {
				require.False(t, gone[key], "a deleted key was yielded")
				seen[key]++
				if victim := Key(r.IntN(next)); d.canDelete() {
					d.Delete(victim)
					gone[victim] = true
				}
				for i := 0; i < inserts && next < 8*n; i, next = i+1, next+1 {
					d.Insert(Key(next), 0)
				}
			}
			for i := range next {
				if key := Key(i); seen[key] > 1 || seen[key] == 0 && i < n && !gone[key] {
					t.Fatalf("key %d of %d was yielded %d times", i, n, seen[key])
				}
			}
		}
	}
}
