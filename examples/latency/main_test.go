package main

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/examples/internal/clitest"
	"github.com/aviary/aviary/internal/testkit/replay"
)

func TestMain(m *testing.M) {
	replay.Serve(serve)
	m.Run()
}

func TestChartsEveryTableAtEveryLevel(t *testing.T) {
	t.Setenv("GORACE", "atexit_sleep_ms=0") // or under -race each process lingers for a second
	for _, args := range []string{"-flows 3000", "-flows 1 -turnover 0 -presize"} {
		var out strings.Builder
		err := command(strings.Fields(args), &out)
		if errors.Is(err, replay.ErrNoProcess) {
			t.Skip(err)
		}
		require.NoError(t, err)
		for _, name := range []string{"built-in", "cuckoo", "deamortized", "backyard"} {
			require.Equal(t, len(levels)+1, strings.Count(out.String(), "  "+name+" "))
		}
	}
}

func TestLoadExpiresTheOldestFlows(t *testing.T) {
	// With room for 100, the last sweep is at flow 292 and leaves 88.
	for _, c := range contenders {
		for l, oldest := range map[load]int{{Flows: 100, Turnover: 2}: 204, {Flows: 1, Turnover: 299}: 299} {
			table, err := c.make(0)
			require.NoError(t, err)
			require.Len(t, l.apply(table), 300)
			want := map[flow]state{}
			for n := oldest; n < 300; n++ {
				want[nthFlow(n)] = state{lastSeen: uint32(n), packets: 1}
			}
			require.Equal(t, want, maps.Collect(table.All()), c.name)
		}
	}
}

func TestChartShowsPercentilesOnALogScale(t *testing.T) {
	best := slices.Concat(slices.Repeat(replay.Sorted{10}, 9000), slices.Repeat(replay.Sorted{100}, 980), slices.Repeat(replay.Sorted{1000}, 20))
	single := slices.Clone(best)
	single[len(single)-1] = 10_000

	var out strings.Builder
	chart(&out, []result{{"table", replay.Times{Best: best, Single: single}}})
	for _, line := range []string{
		`median +best +single\n  table +0.01 +0.01 µs \|\n`,
		`p99 +best +single\n  table +0.10 +0.10 µs \|#{8}\n`,
		`p99.9 +best +single\n  table +1.00 +1.00 µs \|#{16}\n`,
		`slowest +best +single\n  table +1.00 +10.00 µs \|#{16}-{8}\n`,
		`over 20 medians +best +single\n  table +20 +20 inserts\n`,
	} {
		require.Regexp(t, line, out.String())
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for args, want := range map[string]string{
		"-flows 0":     "-flows is 0; it must be from 1 to 20000000",
		"-flows many":  `invalid value "many" for flag -flows`,
		"-turnover 50": "-turnover is 50; with 1000000 flows it must be from 0 to 49",
		"-turnover -1": "-turnover is -1",
		"1000":         `unexpected argument "1000"`,
	} {
		require.ErrorContains(t, command(strings.Fields(args), io.Discard), want)
	}
}

func TestCommandLineIsLikeTheOthers(t *testing.T) {
	clitest.Check(t, "latency", main, "-flows=0", "-flows=0x")
}
