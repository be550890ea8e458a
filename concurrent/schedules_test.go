//go:build schedules

package concurrent

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/tags"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A stress test meets few of the interleavings that matter, since each needs a thread
// to stop between two given instructions. The tests in this file try them all, up to a
// number of switches, for pairs of short scripts on three keys:
const (
	resident  = iota // present at the start, with the value 1
	twin             // absent; it has the resident's tag and home slot
	neighbour        // absent; it has the resident's home slot, in another stripe
	roles
)

// A state is the value of each key, or 0 if it is absent.
type state [roles]int

// garbled is the result for a value that nobody stored, or a key yielded twice.
const garbled = -1

type verb int

const (
	lookup verb = iota
	insert
	lookupOrInsert
	lookupOrCompute
	remove
	add    // Compute adds the value
	refuse // Compute keeps nothing
	wipe   // Clear
	scan   // All, which must act as a lookup of each key at some time during it
	evict  // the key moves to its other bucket
	shrink
	reserve // Grow
)

type call struct {
	verb       verb
	key, value int
}

// apply is the specification. It returns the value that the key had.
func (c call) apply(s *state) (old int) {
	switch old = s[c.key]; c.verb {
	case insert:
		s[c.key] = c.value
	case lookupOrInsert, lookupOrCompute:
		if old == 0 {
			s[c.key] = c.value
		}
	case remove, refuse:
		s[c.key] = 0
	case add:
		s[c.key] += c.value
	case wipe:
		*s = state{}
		return 0
	}
	return old
}

type script struct {
	name  string
	calls []call
}

var (
	lookUp = script{"look up", []call{{lookup, resident, 0}}}
	move   = script{"move", []call{{evict, resident, 0}}}
)

var readers = []script{
	lookUp,
	{"look up the twin", []call{{lookup, twin, 0}}},
}

var writers = []script{
	move,
	{"move and return", []call{{evict, resident, 0}, {evict, resident, 0}}},
	{"overwrite", []call{{insert, resident, 2}}},
	{"add", []call{{add, resident, 10}}},
	{"delete", []call{{remove, resident, 0}}},
	{"delete and insert", []call{{remove, resident, 0}, {insert, resident, 3}}},
	{"give way to the twin", []call{{remove, resident, 0}, {insert, twin, 4}}},
	{"give way to the neighbour", []call{{refuse, resident, 0}, {insert, neighbour, 5}}},
	{"insert the twin and overwrite", []call{{lookupOrInsert, twin, 6}, {insert, resident, 7}}},
	{"compute the twin", []call{{lookupOrCompute, twin, 9}}},
	{"grow and insert", []call{{reserve, 0, 0}, {insert, twin, 11}}},
	{"reserve in vain", []call{{refuse, neighbour, 0}}},
	{"clear", []call{{wipe, 0, 0}}},
	{"shrink and overwrite", []call{{shrink, 0, 0}, {insert, resident, 8}}},
}

// An event is a call that has returned, and the times between which it ran.
type event struct {
	call
	result, start, end int
}

// linearizable reports whether some order of the events, in which none precedes one
// that ended before it started, gives their results and leads from one state to the other.
func linearizable(events []event, from, to state) bool {
	for i, e := range events {
		if slices.ContainsFunc(events, func(other event) bool { return other.end < e.start }) {
			continue
		}
		if next := from; e.apply(&next) == e.result {
			events[0], events[i] = events[i], events[0]
			ok := linearizable(events[1:], next, to)
			if events[0], events[i] = events[i], events[0]; ok {
				return true
			}
		}
	}
	return len(events) == 0 && from == to
}

// A start is where the resident is when the scripts begin.
type start string

const (
	atHome     start = "at home"
	away       start = "away"       // in its other bucket
	overflowed start = "overflowed" // in the overflow area
	crowded    start = "crowded"    // with both buckets full, so an insertion evicts
	full       start = "full"       // in a full segment, so an insertion grows it
)

// A stage is a Map on which scripts are played.
type stage[K, V comparable] struct {
	*Map[K, V]
	empty   *table
	start   start
	keys    [roles]K
	fillers []K
	values  [32]V // what stands for each number

	events []event
	clock  int
}

func newStage[K, V comparable](start start, key func(int) K, value func(int) V) *stage[K, V] {
	c := Config[K]{Seed: hashfn.SeedOf(1), Capacity: 1}
	if start == crowded {
		c.Capacity = 20
	}
	m, _ := NewWith[K, V](c)
	s := &stage[K, V]{empty: m.table(), start: start}
	for n := 1; n < len(s.values); n++ {
		s.values[n] = value(n)
	}

	x, n := s.empty.directory[0], 0
	next := func(suits func(hash uint64) bool) K {
		for n++; !suits(hashOf(&s.empty.hasher, key(n))); n++ {
		}
		return key(n)
	}
	first := hashOf(&s.empty.hasher, key(0))
	home, other := x.Home(first), x.Other(x.First(first), engine.TagOf(first))
	s.keys = [roles]K{
		resident:  key(0),
		twin:      next(func(h uint64) bool { return x.Home(h) == home && engine.TagOf(h) == engine.TagOf(first) }),
		neighbour: next(func(h uint64) bool { return x.Home(h) == home && x.mutex(stripeOf(h)) != x.mutex(stripeOf(first)) }),
	}
	for i := 1; i < 2*tags.PerWord && (start == crowded || start == full); i++ {
		bucket := []uint{x.First(first), other}[i/tags.PerWord]
		s.fillers = append(s.fillers, next(func(h uint64) bool { return x.First(h) == bucket }))
	}
	return s
}

func (s *stage[K, V]) reset() {
	s.Map, s.events = &Map[K, V]{c: (*typedCore[K, V])(s.empty.like())}, s.events[:0]
	key := s.keys[resident]
	if s.start == overflowed {
		set(s.find(key), key, s.values[1])
		return
	}
	s.Insert(key, s.values[1])
	for _, filler := range s.fillers {
		s.Insert(filler, s.values[1])
	}
	if s.start == away {
		s.evict(key)
	}
}

func (s *stage[K, V]) evict(key K) {
	h := s.find(key)
	if h.release(); h.slot != inOverflow {
		h.segment.move(h.slot)
	}
}

// number returns the number that a method's results stand for.
func (s *stage[K, V]) number(value V, ok bool) int {
	if n := slices.Index(s.values[:], value); ok == (n > 0) {
		return n
	}
	return garbled
}

// play makes the calls and records them.
func (s *stage[K, V]) play(calls []call) {
	for _, c := range calls {
		s.clock++
		start, key, result := s.clock, s.keys[c.key], 0
		record := func(c call, result int) { s.events = append(s.events, event{c, result, start, s.clock}) }
		switch c.verb {
		case lookup:
			result = s.number(s.Lookup(key))
		case insert:
			result = s.number(s.Insert(key, s.values[c.value]))
		case lookupOrInsert:
			if value, found := s.LookupOrInsert(key, s.values[c.value]); found {
				result = s.number(value, true)
			}
		case lookupOrCompute:
			calls := 0
			value, found := s.LookupOrCompute(key, func() V { step(); calls++; return s.values[c.value] })
			if found == (calls != 0) || !found && value != s.values[c.value] {
				result = garbled
			} else if found {
				result = s.number(value, true)
			}
		case reserve:
			s.Grow(40)
			continue
		case remove:
			result = s.number(s.Delete(key))
		case add, refuse:
			s.Compute(key, func(old V, ok bool) (V, bool) {
				step()
				result = s.number(old, ok)
				return s.values[max(result, 0)+c.value], c.verb == add
			})
		case wipe:
			s.Clear()
		case scan:
			for role, value := range s.scan() {
				record(call{lookup, role, 0}, value)
			}
			continue
		case evict:
			s.evict(key)
			continue
		case shrink:
			s.Shrink()
			continue
		}
		record(c, result)
	}
}

func (s *stage[K, V]) scan() (seen state) {
	for key, value := range s.All() {
		if role := slices.Index(s.keys[:], key); role >= 0 && seen[role] == 0 {
			seen[role] = s.number(value, true)
		} else if !slices.Contains(s.fillers, key) {
			return state{garbled}
		}
	}
	return seen
}

// verdict says what is wrong with the events and the Map that they left.
func (s *stage[K, V]) verdict() error {
	var end state
	want := len(s.fillers)
	if slices.ContainsFunc(s.events, func(e event) bool { return e.verb == wipe }) {
		want = 0
	}
	for role, key := range s.keys {
		if end[role] = s.number(s.Lookup(key)); end[role] != 0 {
			want++
		}
	}
	if !linearizable(s.events, state{resident: 1}, end) {
		return fmt.Errorf("no order explains %+v, ending in %v", s.events, end)
	}
	if s.Len() != want {
		return fmt.Errorf("Len is %d for %d entries", s.Len(), want)
	}
	return s.check()
}

// race plays two scripts, a first, in every schedule of up to some switches.
func (s *stage[K, V]) race(t *testing.T, switches int, a, b script) int {
	return schedule{}.explore(switches, func(order schedule) int {
		s.reset()
		last, err := order.run([2]func(){func() { s.play(a.calls) }, func() { s.play(b.calls) }})
		if err == nil {
			err = s.verdict()
		}
		if err != nil {
			t.Fatalf("%q beside %q, switching at %v: %v", a.name, b.name, order, err)
		}
		return last
	})
}

type racer func(t *testing.T, switches int, a, b script) (schedules int)

// The kinds of entry, which differ in how they are read and overwritten.
var (
	words = func(s start) racer {
		return newStage(s, func(i int) int { return i }, func(n int) int { return n }).race
	}
	texts = func(s start) racer {
		return newStage(s, func(i int) string { return strconv.Itoa(1e6 + i) }, func(n int) [2]int { return [2]int{n, -n} }).race
	}
	boxes = func(s start) racer {
		return newStage(s, func(i int) int { return i }, func(n int) [20]int { return [20]int{0: n, 19: -n} }).race
	}
)

// eachStart runs f from each start, and adds up the schedules that it tries.
func eachStart(t *testing.T, name string, kind func(start) racer, f func(*testing.T, racer) int) {
	for _, start := range []start{atHome, away, overflowed, crowded, full} {
		t.Run(name+"/"+string(start), func(t *testing.T) { t.Log(f(t, kind(start)), "schedules") })
	}
}

// switches returns n, or more in a thorough run.
func switches(n int) int {
	if testing.Short() {
		return n
	}
	return n + 1
}

func TestSchedulesOfAReaderAndAWriter(t *testing.T) {
	for name, kind := range map[string]func(start) racer{"words": words, "texts": texts, "boxes": boxes} {
		eachStart(t, name, kind, func(t *testing.T, race racer) (n int) {
			for _, r := range readers {
				for _, w := range writers {
					n += race(t, switches(2), r, w) + race(t, switches(2), w, r)
				}
			}
			return n
		})
	}
}

// It takes three switches for a key to slip past a reader that begins during its move.
func TestSchedulesOfAReaderAndAMove(t *testing.T) {
	eachStart(t, "words", words, func(t *testing.T, race racer) int {
		return race(t, switches(3), move, lookUp) + race(t, switches(3), lookUp, move)
	})
}

func TestSchedulesOfTwoWriters(t *testing.T) {
	eachStart(t, "words", words, func(t *testing.T, race racer) (n int) {
		for _, a := range writers {
			for _, b := range writers {
				n += race(t, switches(1), a, b)
			}
		}
		return n
	})
}

func TestSchedulesOfALoopAndAWriter(t *testing.T) {
	loop := script{"loop", []call{{scan, 0, 0}}}
	eachStart(t, "words", words, func(t *testing.T, race racer) (n int) {
		for _, w := range writers {
			n += race(t, switches(1), loop, w) + race(t, switches(1), w, loop)
		}
		return n
	})
}

func TestSchedulesStartWhereTheySay(t *testing.T) {
	for start, want := range map[start]struct{ moved, grew bool }{atHome: {}, crowded: {moved: true}, full: {grew: true}} {
		s := newStage(start, func(i int) int { return i }, func(n int) int { return n })
		s.reset()
		before, moved := s.table().directory[0], false
		s.play([]call{{insert, twin, 2}})
		for i := range uint(stripes) {
			moved = moved || before.version(i).Load() != 0
		}
		require.Equal(t, want.moved, moved, start)
		require.Equal(t, want.grew, before.retired, start)
	}
}
