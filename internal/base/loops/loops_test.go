package loops

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/paged"
)

func TestMarksAgreeWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, spread := range []uint64{4, 100, 5000, 3 * pagePositions, 1 << 40} {
		var m marks
		want := map[Position]bool{}
		for range 20_000 {
			p := Position{r.Uint64N(3), r.Uint64N(spread)}
			require.Equal(t, want[p], m.has(p))
			switch op := r.IntN(8); {
			case op < 3:
				m.add(p)
				want[p] = true
			case op == 3 && !m.empty():
				p = m.pop()
				require.True(t, want[p])
				delete(want, p)
			default:
				require.Equal(t, want[p], m.remove(p))
				delete(want, p)
			}
			require.Equal(t, len(want) == 0, m.empty())
		}
	}
}

func TestAPageWipesWhatItDrops(t *testing.T) {
	var pg page
	var dropped [][]uint16
	for offset := uint16(pagePositions - 1); !pg.dense; offset -= 7 {
		before := pg.words
		if pg.add(offset); cap(before) != cap(pg.words) {
			dropped = append(dropped, before[:cap(before)])
		}
		require.LessOrEqual(t, cap(pg.words), 4*int(pg.count))
	}
	pg.remove(pg.last())
	dropped = append(dropped, pg.words[:pageWords])
	pg.wipe()
	for _, words := range dropped {
		require.False(t, slices.ContainsFunc(words, func(w uint16) bool { return w != 0 }))
	}
}

func TestANewEntryNeedsNoMark(t *testing.T) {
	var s Set
	list := Part(0)
	l := s.Begin(list)
	defer s.End(l)
	list.Pass(l, 4)
	s.Moved(Hand, list.At(9))
	s.Swapped(Hand, list.At(8))
	s.Moved(Hand, list.At(7))
	require.True(t, l.marks.empty())

	// The entry that a new one evicts keeps its own status.
	s.Swapped(Hand, list.At(3))
	s.Moved(Hand, list.At(6))
	require.True(t, l.Skips(list.At(6)))
	require.True(t, l.marks.empty())
}

func TestTheFirstStepsOfAScatterAreEvenlySpread(t *testing.T) {
	const n, parts = 1024, 16
	for deletions := range uint64(10) {
		s := NewScatter(n, Start(deletions))
		var counts [parts]int
		for step := range s.Steps() {
			require.Equal(t, step, s.Step(s.Unit(step)))
			counts[s.Unit(step)/(n/parts)]++
			require.InDelta(t, step/parts, counts[0], 1)
		}
	}
}

// Everything rests on this: Passed must be true of just the positions that a scan
// has left behind.
func TestAGridHasPassedWhatItHasScanned(t *testing.T) {
	for _, shape := range []struct{ buckets, slots, width int }{{70, 2, 1}, {600, 2, 1}, {9, 1, 4}, {150, 5, 4}, {9, 16, 4}, {35, 21, 5}, {3, 64, 6}} {
		for _, split := range []int{0, shape.buckets / 2, shape.buckets} {
			layout, slots := paged.Buckets(shape.buckets), shape.slots
			if split > 0 {
				layout.Start()
				layout.Step(split, func(_, _, _ int) bool { return true }, func(int) {})
			}
			g, seen := Grid{Part: 1, Layout: &layout, Width: uint8(shape.width)}, map[Position]bool{}
			for b := layout.Skip(0); b < layout.Size(); b = layout.Skip(b + 1) {
				for slot := range slots {
					seen[g.At(b, slot)] = false
				}
			}
			l := &Loop{Cursor: Cursor{Start: Start(uint64(slots + split))}}
			g.Begin(l)
			all := func(_, _ int, places uint64) (uint64, unsafe.Pointer) { return places, nil }
			for slice := range uint64(Slices) {
				g.Scan(l, slice, &Reader{Filter: all, Deletions: new(uint64), Yield: func(bucket, slot int) bool {
					if slot >= slots {
						return true
					}
					require.False(t, seen[g.At(bucket, slot)])
					seen[g.At(bucket, slot)] = true
					for p, visited := range seen {
						if g.Passed(&l.Cursor, p) != visited {
							t.Fatalf("%d slots, %d split: Passed(%v) is %t", slots, split, p, !visited)
						}
					}
					return true
				}})
			}
			for p, visited := range seen {
				require.True(t, visited, p)
			}
		}
	}
}

func TestASetForgetsItsLoops(t *testing.T) {
	var s Set
	var running []*Loop
	for range 2 * len(spares) {
		running = append(running, s.Begin(Part(0)))
	}
	for i := range 20 {
		s.Moved(Part(1).At(i), Hand)
		for _, l := range running {
			l.hands[0] = visited
		}
		s.Moved(Hand, Part(0).At(i))
	}
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(len(running)) {
		require.True(t, s.Running() && running[i].Skips(Part(0).At(i%20)))
		s.End(running[i])
		require.Zero(t, *running[i])
	}
	require.False(t, s.Running())
	taken := map[*Loop]bool{}
	for range spares {
		l := s.Begin(Part(0))
		defer s.End(l)
		taken[l] = true
	}
	for i := range spares {
		require.True(t, taken[&spares[i].Value], "spare %d was not returned", i)
	}
}
