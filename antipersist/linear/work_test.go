package linear

import (
	"bytes"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A meter is a Map that counts its work.
type meter struct {
	*Map[int, int]
	hashes, moves int
}

func newMeter(t *testing.T, capacity int, hash func(int) uint64) *meter {
	w := &meter{}
	w.Map = seeded[int, int](t, Config[int]{Capacity: capacity, Hash: dicttest.Fixed(func(key int) uint64 {
		w.hashes++
		return hash(key)
	})})
	return w
}

func identity(key int) uint64 { return uint64(key) }

// count adds the entries from key's place to the end of its run, which is the most
// that an update of key can move.
func (w *meter) count(key int) {
	defer func(hashes int) { w.hashes = hashes }(w.hashes)
	hash := w.t.hash(key)
	i, _ := w.t.find(key, hash, w.t.scale.point(hash))
	i = w.t.marks.slot(i)
	n := bytes.IndexByte(w.t.marks[i:], vacant)
	if n < 0 {
		n = len(w.t.marks) - i + bytes.IndexByte(w.t.marks, vacant)
	}
	w.moves += n
}

func TestWorkInAFullTableIsAsDocumented(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 50_000
	w, probes := newMeter(t, n, identity), 0
	for key := range n {
		w.Insert(key, key)
	}
	for key := range n {
		w.count(n + key)
	}
	for slot := range w.t.marks {
		probes += int(w.t.reachAt(slot)+perSlot-1) / perSlot
	}
	require.InDelta(t, 3, float64(probes)/n, 0.2)
	require.InDelta(t, 11, float64(w.moves)/n, 2)

	w.hashes = 0
	for key := range 2 * n {
		w.Lookup(key)
	}
	require.Less(t, float64(w.hashes)/(2*n), 1.05)
}

// A prefix of All's order has hashes that are close together, in a table too small to
// tell them apart.
func TestWorkInTheOrderOfAllIsNotQuadratic(t *testing.T) {
	dicttest.SkipIfChecked(t)
	n := dicttest.Large()
	if testing.Short() {
		n /= 8
	}
	source := newMeter(t, n, identity)
	for key := range n {
		source.Insert(key, key)
	}
	keys, log := slices.Collect(aviary.Keys(source)), bits.Len(uint(n))
	for _, direction := range []string{"forwards", "backwards"} {
		w := newMeter(t, 0, identity)
		for _, update := range []func(int){func(key int) { w.Insert(key, key) }, func(key int) { w.Delete(key) }} {
			w.hashes, w.moves = 0, 0
			for _, key := range keys {
				w.count(key)
				update(key)
			}
			t.Logf("%s to %d entries: %d hashes and %d moves per update", direction, w.Len(), w.hashes/n, w.moves/n)
			require.Less(t, w.hashes/n, 2*log)
			require.Less(t, w.moves/n, 16*log)
		}
		slices.Reverse(keys)
	}
}

func TestASearchAmongCollidingKeysGallops(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 2000
	w := newMeter(t, n, func(int) uint64 { return 0 })
	for key := range n {
		w.Insert(2*key, key)
	}
	for key := range 2 * n {
		w.hashes = 0
		_, found := w.Lookup(key)
		require.Equal(t, key%2 == 0, found)
		require.LessOrEqual(t, w.hashes, far/perSlot+4*bits.Len(n))
	}
}
