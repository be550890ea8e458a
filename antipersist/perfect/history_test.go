package perfect

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
	"github.com/aviary/aviary/internal/testkit/hitest"
)

type intMap = Map[int, int]

// An observation compares histories that lead to the same contents. A whole layout
// never recurs, since it has hundreds of random bits, so each looks at one part.
type observation struct {
	trials    int
	prepare   func(*intMap)
	histories [][]int // a positive key is inserted and a negative one deleted
	view      func(*intMap) string
}

// A variant is a way to insert and delete.
type variant struct{ insert, delete func(m *intMap, key int) }

var sound = variant{func(m *intMap, key int) { m.Insert(key, key) }, func(m *intMap, key int) { m.Delete(key) }}

func (o observation) under(t *testing.T, v variant) (histories []hitest.History) {
	for _, keys := range o.histories {
		histories = append(histories, func() string {
			m := seeded[int, int](t, Config[int]{})
			o.prepare(m)
			for _, key := range keys {
				if key > 0 {
					v.insert(m, key)
				} else {
					v.delete(m, -key)
				}
			}
			return o.view(m)
		})
	}
	return histories
}

func slotFor(m *intMap, key int) slot[int, int] {
	return slot[int, int]{key, key, fingerprint(m.t.hasher.Hash(key))}
}

// collisions shows which pairs of the keys 1, 2 and 3 share a bucket under p.
func collisions(m *intMap, p polynomial) [3]bool {
	at := func(key int) int { return p.bucket(slotFor(m, key).fingerprint, len(m.t.buckets)) }
	return [3]bool{at(1) == at(2), at(1) == at(3), at(2) == at(3)}
}

var threeKeys = [][]int{{1, 2, 3}, {3, 2, 1}, {4, 2, 5, 3, -4, 1, -5}}

var (
	// Here two keys may not collide, but two of three may.
	topFunction = observation{1000, func(m *intMap) { m.t.tolerance = 0.34 }, threeKeys, func(m *intMap) string {
		return fmt.Sprint(m.t.choice, collisions(m, m.t.candidates[first]), collisions(m, m.t.function))
	}}

	// A constant first candidate puts the keys in one bucket, and is good for three.
	bucketFunction = observation{1000, func(m *intMap) { m.t.candidates[first], m.t.function = polynomial{}, polynomial{} }, threeKeys,
		func(m *intMap) string {
			quarter := func(key int) int { return m.t.buckets[0].offset(slotFor(m, key).fingerprint) / 4 }
			return fmt.Sprint(quarter(1), quarter(2), quarter(3))
		}}

	slotOrder = observation{1000, func(*intMap) {}, threeKeys, func(m *intMap) string {
		var keys []int
		for i := range m.Stats().Slots {
			keys = append(keys, m.t.slots.At(i).key)
		}
		return fmt.Sprint(keys)
	}}

	tableSize = observation{300, func(*intMap) {},
		[][]int{{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, {14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, -12, -13, -14}},
		func(m *intMap) string { return fmt.Sprint(len(m.t.buckets)) }}
)

func TestHistoriesGiveOneDistributionOfLayouts(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	for _, o := range []observation{topFunction, bucketFunction, slotOrder, tableSize} {
		hitest.ExpectAlike(t, o.trials, o.under(t, sound)...)
	}
}

func TestLeakyVariantsAreRejected(t *testing.T) {
	dicttest.SkipIfChecked(t)
	for name, leak := range map[string]struct {
		observation
		variant
	}{
		"only Delete reconsiders the first candidate": {topFunction, variant{func(m *intMap, key int) {
			if m.t.add(slotFor(m, key)); !m.t.good(m.t.pairs) {
				m.t.rebuild(m.t.slots)
			}
		}, sound.delete}},

		"Insert keeps a bucket's function if it can": {bucketFunction, variant{func(m *intMap, key int) {
			kept := m.t.buckets[0].multiplier
			m.Insert(key, key)
			b := m.t.buckets[0]
			b.multiplier = kept
			var entries []slot[int, int]
			eachPlaced(m.t.slots, func(s *slot[int, int]) { entries = append(entries, *s) })
			if block := make([]slot[int, int], 1<<b.blockShift()); b.size > 1 && arrange(&b, entries, block) {
				m.t.buckets[0] = b
				mustSucceed(m.t.slots.Write(int(b.pos), block))
			}
		}, sound.delete}},

		"the table shrinks later than it grew": {tableSize, variant{sound.insert, func(m *intMap, key int) {
			m.t.band.Lo /= 2
			m.Delete(key)
		}}},
	} {
		t.Run(name, func(t *testing.T) {
			hitest.SeedSecrets(t, 1)
			hitest.ExpectUnlike(t, leak.trials, leak.under(t, leak.variant)...)
		})
	}
}

var crowded = Config[hitest.Padded]{Hash: dicttest.Fixed(func(p hitest.Padded) uint64 { return uint64(p.Large % 150) })}

func TestDeletingEverythingRestoresTheMemory(t *testing.T) {
	hitest.SeedSecrets(t, 1)
	m := seeded[hitest.Padded, int](t, crowded)
	m.t.tolerance = 0.5
	empty := hitest.Dump(m)
	for i := range 200 {
		m.Insert(hitest.Dirty(i, 1), i)
	}
	buckets := m.t.buckets
	for key := range m.All() {
		m.Delete(key)
	}
	require.True(t, bytes.Equal(empty, hitest.Dump(m)))
	require.Equal(t, make([]bucket, len(buckets)), buckets)
}

func TestPaddingIsZero(t *testing.T) {
	build := func(junk byte) []byte {
		hitest.SeedSecrets(t, 1)
		m := seeded[hitest.Padded, hitest.Padded](t, crowded)
		for i := range 500 {
			m.Insert(hitest.Dirty(i*37%300, junk), hitest.Dirty(i, junk))
			m.Delete(hitest.Dirty(i*i%300, junk))
		}
		return hitest.Dump(m)
	}
	require.True(t, bytes.Equal(build(0), build(0xff)))
}

func TestPlacesShowNothingOfArrival(t *testing.T) {
	dicttest.SkipIfChecked(t)
	hitest.SeedSecrets(t, 1)
	const n = 1000
	m := seeded[int, int](t, Config[int]{Capacity: n}) // a rebuild would hide a leak
	for key := range n {
		m.Insert(key, key)
	}
	slots, order := make([]int, 0, n), make([]int, n)
	for key := range n {
		if b := m.t.bucketOf(slotFor(m, key).fingerprint); b.size == 1 { // blocks of one size lie together
			slots = append(slots, int(b.pos))
		}
	}
	step := 0
	for key := range m.All() {
		order[key] = step
		step++
	}
	hitest.ExpectShuffled(t, "slots", slots)
	hitest.ExpectShuffled(t, "places in All", order)
}
