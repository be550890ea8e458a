package loops

import (
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/paged"
)

func TestMarksAgreeWithAMap(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, spread := range []uint64{4, 100, 5000} {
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
	for _, slots := range []int{1, 2, 5, 16, 64} {
		for _, split := range []int{0, 3, 5} {
			layout := paged.Buckets(5)
			if split > 0 {
				layout.Start()
				layout.Step(split, func(_, _, _ int) bool { return true }, func(int) {})
			}
			g, seen := Grid{Part: 1, Layout: &layout, Slots: slots}, map[Position]bool{}
			for b := layout.Skip(0); b < layout.Size(); b = layout.Skip(b + 1) {
				for slot := range slots {
					seen[g.At(b, slot)] = false
				}
			}
			l := &Loop{Cursor: Cursor{Start: Start(uint64(slots + split))}}
			g.Begin(l)
			all := func(int) uint64 { return 1<<slots - 1 }
			for slice := range uint64(Slices) {
				g.Scan(l, slice, all, func(int, int) (none [2]unsafe.Pointer) { return none }, func(bucket, slot int) bool {
					require.False(t, seen[g.At(bucket, slot)])
					seen[g.At(bucket, slot)] = true
					for p, visited := range seen {
						if g.Passed(&l.Cursor, p) != visited {
							t.Fatalf("%d slots, %d split: Passed(%v) is %t", slots, split, p, !visited)
						}
					}
					return true
				})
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
		s.Moved(Hand, Part(0).At(i))
	}
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(len(running)) {
		require.True(t, s.Running() && running[i].Skips(Part(0).At(i%20)))
		s.End(running[i])
		require.Zero(t, *running[i])
	}
	require.False(t, s.Running())
	for i := range spares {
		require.False(t, spares[i].taken.Load())
	}
}
