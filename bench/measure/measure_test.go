package measure

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/bench/driver"
)

func TestTableShowsRatiosOfGeometricMeans(t *testing.T) {
	table := &Table{Title: "T"}
	table.Add("time", Nanoseconds, 10, []string{"a", "b"}, []float64{2, 2})
	table.Add("time", Nanoseconds, 20, []string{"a", "b"}, []float64{8, 2})
	table.Add("bytes", Amount, 10, []string{"b"}, []float64{2})
	table.Add("bytes", Amount, 20, []string{"b"}, []float64{8})
	table.Add("ratio", Ratio, 10, []string{"a", "b"}, []float64{1, 0.25})
	table.Add("ratio", Ratio, 20, []string{"a", "b"}, []float64{1, 1})
	var out strings.Builder
	(&Run{Out: &out}).Print(table)
	require.Equal(t, `
### T

|       |    a |     b |
|-------|-----:|------:|
| time  | 4 ns | 2.00× |
| bytes |    – |     5 |
| ratio | 1.00 |  0.50 |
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

func everyRow(sizes ...int) *Run {
	return &Run{Sizes: sizes, ExactSizes: true, Rounds: 1, Wanted: func(string) bool { return true }, Progress: io.Discard}
}

var owners = []Contender[string, uint64]{
	{"built-in", func(n int) driver.Driver[string, uint64] { return driver.BuiltinStrings(make(map[string]uint64, n)) }},
}

// few is a finite kind of 1,000 keys of 100 bytes.
var few = listed("few", func() (keys []string, _ error) {
	for i := range 1000 {
		keys = append(keys, fmt.Sprintf("%0100d", i))
	}
	return keys, nil
})

func TestEveryWorkloadGivesAFigure(t *testing.T) {
	workloads := []Workload{Churn, Hit, Miss, Dependent, FillPresized, FillEmpty, Delete, All, BytesPresized, BytesGrown}
	table := &Table{}
	Compare(everyRow(900, 901), table, few, owners, append(workloads, Batch)...)
	require.Len(t, table.Rows, len(workloads), "Batch is for large tables only")
	for _, w := range workloads {
		row := table.Row(w.Row("few"))
		require.Equal(t, []int{900}, row.Sizes, w)
		require.Positive(t, row.Figures["built-in"][0], w)
	}
	require.Greater(t, table.Row(BytesGrown.Row("few")).Figures["built-in"][0], 124.0, "less than the entries and their text")
}

func TestAFillWeighsWhatBytesWould(t *testing.T) {
	bytes := func(workloads ...Workload) float64 {
		table := &Table{}
		Compare(everyRow(minOps), table, IDs, owners, workloads...)
		return table.Row(BytesGrown.Row("ids")).Figures["built-in"][0]
	}
	require.InEpsilon(t, bytes(BytesGrown), bytes(FillPresized, FillEmpty, BytesGrown), 0.02)
}

func TestFiniteKeysGoRoundAsFreshCopies(t *testing.T) {
	keys := few.open()
	first, again := keys.Range(0, 2), keys.Range(1000, 1002)
	require.Equal(t, first, again)
	require.NotEqual(t, first[0], first[1])
	require.NotSame(t, unsafe.StringData(first[0]), unsafe.StringData(again[0]))
}

func TestPointsFillASquare(t *testing.T) {
	var square []Point
	for i := range int32(100) {
		square = append(square, Point{i / 10, i % 10})
	}
	require.ElementsMatch(t, square, Points.Range(0, 100))
}

func TestSpreadEndsAtTheLimit(t *testing.T) {
	r := &Run{Sizes: LogSizes(1000, 10_000_000, 12)}
	require.Equal(t, []int{1000, 2000, 4000, 8000, 16000, 32000, 64000, 128000}, r.Spread(128_000).Sizes)
	require.Equal(t, []int{10, 500}, everyRow(10, 5000, 500).Spread(500).Sizes)
}

func TestDerivedRows(t *testing.T) {
	table, ab := &Table{}, []string{"a", "b"}
	table.Add("time x", Nanoseconds, 10, ab, []float64{2, 1})
	table.Add("time x", Nanoseconds, 20, ab, []float64{8, 1})
	table.Add("time y", Nanoseconds, 30, ab, []float64{16, 9})
	table.Add("bytes x", Amount, 10, ab, []float64{10, 1})
	table.Add("bytes x", Amount, 20, ab, []float64{30, 9})
	table.Add("bytes y", Amount, 30, ab, []float64{7, 7})
	table.AddSummary("time", []string{"time x", "time y"})
	table.AddSummary("bytes", []string{"bytes x", "bytes y"})
	table.AddSummary("partial", []string{"time x", "time z"})
	table.AddLarge("large", "time x", 20)
	table.AddLarge("larger", "time x", 21)
	table.MoveFirst([]string{"large", "bytes", "time"})

	require.Len(t, table.Rows, 7)
	for i, want := range [][]string{{"large", "8 ns", "8.00×"}, {"bytes", "1", "0.5"}, {"time", "8 ns", "2.67×"}} {
		row := table.Rows[i]
		require.Equal(t, want, row.cells(row.Name, ab, 0, len(row.Sizes)))
	}
}

func TestADerivedRowBringsItsSources(t *testing.T) {
	r := &Run{Wanted: func(row string) bool { return row == "mean" }}
	r = r.Needing("mean", "x").Needing("other", "y")
	require.True(t, r.Wanted("x"))
	require.False(t, r.Wanted("y"))
}
