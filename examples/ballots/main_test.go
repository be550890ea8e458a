package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/examples/internal/clitest"
)

func TestOnlyTheOrdinaryTableShowsTheOrder(t *testing.T) {
	for seed := range uint64(5) {
		var out strings.Builder
		require.NoError(t, run(&out, 100, seed))
		require.Contains(t, out.String(), "\nlinear.Map: the same layout\n")
		require.Contains(t, out.String(), "\nhicuckoo.Map: the same layout\n")
		require.Contains(t, out.String(), "\ncuckoo.Classic: the layouts differ in ")
	}
}

func TestNumberOfBallotsIsChecked(t *testing.T) {
	require.NoError(t, run(io.Discard, 1, 1))
	require.EqualError(t, check(0), "-ballots is 0; it must be from 1 to 1000000")
	require.ErrorContains(t, check(maxBallots+1), "-ballots is 1000001")
	require.EqualError(t, command([]string{"x"}, io.Discard), `unexpected argument "x"`)
}

func TestCommandLineIsLikeTheOthers(t *testing.T) {
	clitest.Check(t, "ballots", main, "-ballots=0", "-ballots=0x")
}
