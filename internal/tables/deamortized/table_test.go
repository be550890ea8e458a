package deamortized

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/hashfn"
	"github.com/aviary/aviary/internal/base/hashing"
)

type entry = Entry[int, int]

func makeTable(seed uint64, s Shape) *Table {
	source, t := hashing.NewSource(hashfn.SeedOf(seed), hashfn.Family[int](nil)), new(Table)
	t.Init(TypeOf[int, int](), source.Function(), s)
	return t
}

func add(t *Table, key, limit int) {
	e, steps := t.Admit(hashing.Of(&t.Hash, key))
	(*entry)(e).Key = key
	t.Walk(limit-steps, nil)
}

// keyAt returns the address of the key in a node.
func keyAt(q *queue, n link) *int { return &(*entry)(q.entry(n)).Key }

func is(key int) func(unsafe.Pointer) bool {
	return func(e unsafe.Pointer) bool { return (*entry)(e).Key == key }
}

func TestQueueAgreesWithSlice(t *testing.T) {
	for _, hashes := range []int{1, 7, 1 << 30} {
		r := rand.New(rand.NewPCG(1, 2))
		hash := func(key int) uint64 { return hashing.Mix(uint64(key%hashes), 1, multipliers[0]) }
		q, want := makeQueue(reflect.TypeFor[entry](), 2), []int{}
		for key := range 1500 {
			w := walker{hash: hash(key)}
			switch op := r.IntN(5); {
			case op == 0:
				*keyAt(&q, q.pushFront(w)) = key
				want = slices.Insert(want, 0, key)
			case op <= 2 || len(want) == 0:
				*keyAt(&q, q.pushBack(w)) = key
				want = append(want, key)
			case op == 3:
				require.Equal(t, want[0], *keyAt(&q, q.front()))
				require.Equal(t, hash(want[0]), q.remove(q.front()).hash)
				want = want[1:]
			default:
				i := r.IntN(len(want))
				n := q.find(hash(want[i]), is(want[i]))
				require.Equal(t, want[i], *keyAt(&q, n))
				q.remove(n)
				require.Zero(t, q.find(hash(want[i]), is(want[i])))
				want = slices.Delete(want, i, i+1)
			}
			got := []int{}
			for n := q.front(); n != 0; n = q.node(n).next {
				got = append(got, *keyAt(&q, n))
			}
			require.True(t, slices.Equal(want, got))
		}
		require.Positive(t, q.overflows)
	}
}

// A probe is a place from which find would follow a link to the key.
func TestQueueFindProbesFourPlacesAndOneChain(t *testing.T) {
	const n, key = 64, 7
	hash := func(key int) uint64 { return hashing.Mix(uint64(key), 1, multipliers[0]) }
	q := makeQueue(reflect.TypeFor[entry](), n)
	for key := range n / 2 {
		*keyAt(&q, q.pushBack(walker{hash: hash(key)})) = key
	}
	node := q.find(hash(key), is(key))
	*q.referrer(node) = 0
	require.Zero(t, q.find(hash(key), is(key)), "find reached a node that is in no place")

	leads := func(place *link) int {
		defer func(old link) { *place = old }(*place)
		*place = node
		return int(min(q.find(hash(key), is(key)), 1))
	}
	places, chains := 0, 0
	for i := range n {
		for a := range arrays {
			places += leads(&q.index.At(i).places[a])
		}
		chains += leads(&q.index.At(i).chain)
	}
	require.Equal(t, 4, places)
	require.Equal(t, 1, chains)
}

func TestAStuckEntrySendsFewMissesToTheQueue(t *testing.T) {
	const n, misses = 500, 6400
	hash := func(key int) uint64 { return hashing.Mix(uint64(key), 1, multipliers[0]) }
	q := makeQueue(reflect.TypeFor[entry](), n)
	for key := range n {
		q.pushBack(walker{hash: hash(key)})
	}
	for key := range n - 1 {
		require.True(t, q.mayHave(hash(key)))
		q.remove(q.front())
	}
	require.True(t, q.mayHave(hash(n-1)))
	searches := 0
	for key := range misses {
		if q.mayHave(hash(n + key)) {
			searches++
		}
	}
	require.Less(t, searches, misses/32)
}

func TestDetectorForgetsAtReset(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	d := newDetector(64)
	for range 300 {
		seen := map[uint64]bool{}
		for range r.IntN(30) {
			move := hashing.Mix(r.Uint64N(60), 1, multipliers[0])
			require.Equal(t, !seen[move], d.add(move))
			seen[move] = true
		}
		d.reset()
	}
	require.Zero(t, d.overflows)
}

func TestFullDetectorLosesNothing(t *testing.T) {
	const n = 900
	table := makeTable(1, Shape{Rows: 1000, Room: n, Queue: 64, Detect: true})
	table.detector = newDetector(2)
	for key := range n {
		add(table, key, 4)
	}
	require.NoError(t, table.Check(func(e unsafe.Pointer) unsafe.Pointer {
		e, _ = table.Find(table.HashOf(e), is((*entry)(e).Key))
		return e
	}))
	require.Equal(t, n, table.Len())
	require.Positive(t, table.Stats().DetectorOverflows)
}

// By Lemma 3.1 a key can be placed exactly when its component of the cuckoo
// graph then has no more keys than cells. In tables this small, walks often pass
// a cell twice and still end.
func TestDetectorStashesExactlyTheUnplaceable(t *testing.T) {
	const rows = 4
	for seed := range uint64(2000) {
		table := makeTable(seed, Shape{Rows: rows, Room: 2 * rows, Queue: 8, Detect: true})
		var component, spare [2 * rows]int // spare is cells less keys, by component
		for c := range component {
			component[c], spare[c] = c, 1
		}
		for key := 0; table.stashes == 0; key++ {
			hash := hashing.Of(&table.Hash, key)
			a, b := component[cell(table.rows, hash, 0)], component[cell(table.rows, hash, 1)]
			if a != b {
				spare[a] += spare[b]
				for c := range component {
					if component[c] == b {
						component[c] = a
					}
				}
			}
			spare[a]--

			(*entry)(table.Enqueue(hash)).Key = key
			for table.Waiting() && table.stashes == 0 {
				table.Walk(1, nil)
			}
			require.Equal(t, spare[a] < 0, table.stashes > 0, "seed %d, key %d", seed, key)
		}
	}
}

func TestDeletingTheSuspendedEntryEndsItsWalk(t *testing.T) {
	table := makeTable(1, Shape{Rows: 1, Room: 8, Queue: 8, Detect: true})
	for key := range 3 {
		add(table, key, 2)
	}
	require.Equal(t, 2, table.Stats().Walked)
	table.Remove(^Place(table.queue.front()))
	require.Zero(t, table.Stats().Walked)
	require.Empty(t, table.detector.members)
}
