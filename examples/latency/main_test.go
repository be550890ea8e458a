package main

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestChartsEveryTableAtEveryLevel(t *testing.T) {
	for _, args := range []string{"-flows 3000", "-flows 1 -turnover 0 -presize"} {
		var out strings.Builder
		require.NoError(t, run(strings.Fields(args), &out))
		for _, c := range contenders {
			require.Equal(t, len(levels), strings.Count(out.String(), "  "+c.name+" "))
		}
	}
}

func TestLoadKeepsTheNewestFlows(t *testing.T) {
	m := builtin{}
	took := load{flows: 100, turnover: 2}.run(func(int) table { return m })
	require.Len(t, took, 300)
	require.Len(t, m, 100)
	require.Contains(t, m, nthFlow(200))
}

func TestChartShowsPercentilesOnALogScale(t *testing.T) {
	took := make([]time.Duration, 10_000)
	for i := range took {
		took[i] = time.Duration(len(took) - i)
	}
	require.Equal(t, percentiles{5000, 9900, 9990, 9999, 10_000}, percentilesOf(took))

	var out strings.Builder
	chart(&out, []result{{"table", percentiles{0, 100, 1000, 1000, 1000}}})
	require.Contains(t, out.String(), "median\n  table            0.00 µs |\n")
	require.Contains(t, out.String(), "p99\n  table            0.10 µs |########\n")
	require.Contains(t, out.String(), "p99.9\n  table            1.00 µs |################\n")
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for args, want := range map[string]string{
		"-flows 0":     "-flows is 0; it must be from 1 to 20000000",
		"-flows many":  `invalid value "many" for flag -flows`,
		"-turnover 50": "-turnover is 50; with 1000000 flows it must be from 0 to 49",
		"-turnover -1": "-turnover is -1",
		"1000":         `unexpected argument "1000"`,
	} {
		require.ErrorContains(t, run(strings.Fields(args), io.Discard), want)
	}
}
