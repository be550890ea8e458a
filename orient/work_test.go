package orient

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// A position is where an entry lies: its bin, and the half that holds it.
type position struct {
	bin  uint32
	half int
}

// positions reads the place of every key from the slots themselves.
func positions(m *Map[uint64, uint64]) map[uint64]position {
	all := make(map[uint64]position, m.Len())
	for v := m.t.layout.Skip(0); v < m.t.layout.Size(); v = m.t.layout.Skip(v + 1) {
		for i := range uint32(2 * halfSlots) {
			half := int(i / halfSlots)
			if w := m.t.bins.get(slot{uint32(v), i % halfSlots}, half); w != 0 && !w.isTombstone() {
				all[m.t.entries.At(m.t.ref(w)).Key] = position{uint32(v), half}
			}
		}
	}
	return all
}

// binsEmptied runs an operation, and returns the span of the bins from which it moved
// entries to the other half, or to a child. It trusts no counter of the Map's.
func binsEmptied(m *Map[uint64, uint64], operation func()) int {
	before, splitting := positions(m), m.t.layout.Growing()
	operation()
	lo, hi := m.t.layout.Size(), -1
	for key, now := range positions(m) {
		was, ok := before[key]
		if ok && (now.half != was.half || splitting && now.bin != was.bin && now.bin/2 == was.bin) {
			lo, hi = min(lo, int(was.bin)), max(hi, int(was.bin))
		}
	}
	return max(hi-lo+1, 0)
}

func TestOperationRebuilds16BinsOrGrows64(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const n = 800
	m := seeded(t, 1, Config[uint64]{Capacity: n})
	fill(m, n, dicttest.Key)
	most := 0
	for i := range n / 2 {
		most = max(most,
			binsEmptied(m, func() { m.Delete(dicttest.Key(i)) }),
			binsEmptied(m, func() { m.Insert(dicttest.Key(n+i), 0) }))
	}
	require.Equal(t, 16, most)
	require.GreaterOrEqual(t, m.Stats().Phases, 2)

	var rebuilding, splitting int
	for i := 2 * n; m.t.room == n; i++ {
		most := &rebuilding
		if m.t.layout.Growing() {
			most = &splitting
		}
		*most = max(*most, binsEmptied(m, func() { m.Insert(dicttest.Key(i), 0) }))
	}
	require.InDelta(t, 60, rebuilding, 4)
	require.InDelta(t, 60, splitting, 4)
}

// Deleting in bursts leaves the most tombstones, and a short walk holds the rebuild up.
func TestEveryWalkLengthKeepsTheGuarantees(t *testing.T) {
	dicttest.SkipIfChecked(t)
	n := dicttest.Size(20_000)
	for _, length := range []int{0, 1, 32} {
		for _, burst := range []int{1, n / 7, n} {
			m := seeded(t, 1, Config[uint64]{Capacity: n, WalkLength: length})
			fill(m, n, dicttest.Key)
			before := m.Stats()
			for oldest := 0; oldest < 3*n; oldest += burst {
				for i := range burst {
					m.Delete(dicttest.Key(oldest + i))
				}
				for i := range burst {
					m.Insert(dicttest.Key(oldest+n+i), 0)
				}
				if burst > 1 {
					require.LessOrEqual(t, m.goodEdges(), n+before.Bins/16+n/100)
				}
			}
			s := m.Stats()
			require.NoError(t, m.t.check())
			require.Equal(t, before.Bytes, s.Bytes)
			require.LessOrEqual(t, s.MostKickouts, s.WalkLength)
			require.Zero(t, s.Stashed+s.Rehashes)
		}
	}
}

func TestEmptierTableRebuildsLessOften(t *testing.T) {
	dicttest.SkipIfChecked(t)
	const capacity = 4000
	phases := func(n int) int {
		m := seeded(t, 1, Config[uint64]{Capacity: capacity})
		fill(m, n, dicttest.Key)
		for i := range 10 * capacity {
			m.Delete(dicttest.Key(i))
			m.Insert(dicttest.Key(n+i), 0)
		}
		return m.Stats().Phases
	}
	require.Equal(t, 64, phases(capacity)) // of 10,000/16 inserts each
	require.Less(t, phases(capacity/2), 64/3)
}

func TestHardGraphWithShortWalksAllocatesNothing(t *testing.T) {
	n := dicttest.Size(1 << 12)
	d := newDrawing(t, n, 1)
	bytes := d.Stats().Bytes
	for u, v := range binomial(n) {
		d.link(u, v)
	}
	require.Greater(t, d.Stats().Volunteers, n/20)
	for d.Stats().Phases < 4 {
		d.visit(n)
	}
	require.Equal(t, bytes, d.Stats().Bytes)
	holds(t, d.Map, d.keys)
}

// Loops are viable, and each takes a bad slot.
func TestRareSlotsOutgrowTheirSpareRecords(t *testing.T) {
	const n = 400
	d := newDrawing(t, n, 0)
	bins, bytes := d.Stats().Bins, d.Stats().Bytes
	for v := range n - 1 {
		d.link(v, v)
	}
	require.Greater(t, d.Stats().Bytes, bytes)
	for d.Stats().Phases < 3 {
		d.visit(n)
	}
	holds(t, d.Clone(), d.keys)
	for v := n; d.t.room == n; v++ {
		d.link(v, v+1)
	}
	require.Equal(t, 2*bins, d.Stats().Bins)
	require.Zero(t, d.Stats().Stashed+d.Stats().Rehashes)
	holds(t, d.Map, d.keys)
}
