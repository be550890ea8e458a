package measure

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTableShowsRatiosOfGeometricMeans(t *testing.T) {
	table := &Table{Title: "T"}
	table.Add("time", Nanoseconds, 10, []string{"a", "b"}, []float64{2, 2})
	table.Add("time", Nanoseconds, 20, []string{"a", "b"}, []float64{8, 2})
	table.Add("bytes", Amount, 10, []string{"b"}, []float64{2})
	table.Add("bytes", Amount, 20, []string{"b"}, []float64{8})
	var out strings.Builder
	(&Run{Out: &out}).Print(table)
	require.Equal(t, `
### T

|       |    a |     b |
|-------|-----:|------:|
| time  | 4 ns | 2.00× |
| bytes |    – |     5 |
`, out.String())
}

func TestInterleaveTakesTurnsAndMedians(t *testing.T) {
	var order []int
	medians := (&Run{Rounds: 3}).Interleave(2, func(c int) float64 {
		order = append(order, c)
		return float64(len(order))
	})
	require.Equal(t, []int{0, 1, 1, 0, 0, 1}, order)
	require.Equal(t, []float64{4, 3}, medians)
}

func TestEveryWorkloadGivesAFigure(t *testing.T) {
	r := &Run{Sizes: []int{5000}, Rounds: 1, Wanted: func(string) bool { return true }, Progress: io.Discard}
	workloads := []Workload{Churn, Hit, Miss, FillPresized, FillEmpty, Delete, All, BytesPresized, BytesGrown}
	table := &Table{}
	Compare(r, table, Strings, []Contender[string, uint64]{Builtin[string, uint64]()}, workloads...)
	for _, w := range workloads {
		require.Positive(t, table.Row(w.Row("string")).Figures["built-in"][0], w)
	}
	require.Greater(t, table.Row(BytesGrown.Row("string")).Figures["built-in"][0], 24.0, "less than the entries' own size")
}
