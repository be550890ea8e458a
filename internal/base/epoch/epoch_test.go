package epoch

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/internal/base/paged"
)

// The model records the epoch of each write in full. The array doubles now and then,
// and its elements stay where they are.
func TestOnlyThisEpochsWritesCount(t *testing.T) {
	for _, calls := range []int{1, 3, 100} {
		r := rand.New(rand.NewPCG(1, 2))
		c, stamps, written := Start(), make([]Stamp, 37), make([]int, 37)
		for epoch := 1; epoch < 1000; epoch++ {
			if epoch%30 == 0 && epoch < 300 {
				stamps, written = append(stamps, make([]Stamp, len(stamps))...), append(written, make([]int, len(written))...)
			}
			for range calls {
				i := r.IntN(len(stamps))
				stamps[i], written[i] = c.Now(), epoch
				c.Sweep(Rate(len(stamps), calls), paged.Buckets(len(stamps)), func(i int) *Stamp { return &stamps[i] })
			}
			for i, s := range stamps {
				if (s == c.Now()) != (written[i] == epoch) {
					t.Fatalf("in epoch %d, an element written in epoch %d has stamp %d", epoch, written[i], s)
				}
			}
			c.Tick()
		}
	}
}

func TestSweepPassesOverVacantElements(t *testing.T) {
	c, layout := Start(), paged.Buckets(4)
	layout.Start()
	layout.Step(1, func(_, _, _ int) bool { return true }, func(int) {})
	var visited []int
	c.Sweep(8, layout, func(i int) *Stamp { visited = append(visited, i); return new(Stamp) })
	require.Equal(t, []int{7, 6, 2, 1, 0}, visited)
}
