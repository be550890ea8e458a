package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/examples/internal/clitest"
)

func output(t *testing.T, args string) string {
	var out strings.Builder
	require.NoError(t, command(strings.Fields(args), &out))
	return out.String()
}

func TestBinomialOrderShowsTheTrade(t *testing.T) {
	out := output(t, "-vertices 1024")
	require.Regexp(t, `never flip +10 +0 `, out)
	require.Regexp(t, `flip to the root +1 +9 `, out)
	require.Regexp(t, `dancing walk +[23] +[1-7] `, out)
}

func TestPathOrderMakesOneAlgorithmFlipLongPaths(t *testing.T) {
	out := output(t, "-vertices 1024 -order path")
	require.Regexp(t, `flip to the root +1 +\d{3} `, out)
	require.Regexp(t, `dancing walk +[12] +\d `, out)
}

func TestEveryOrderMakesOneTree(t *testing.T) {
	for name := range orders {
		require.Contains(t, output(t, "-vertices 301 -degree 4 -order "+name), "301 vertices, 300 edges")
	}
}

func TestBadFlagsAreNamed(t *testing.T) {
	for args, want := range map[string]string{
		"-vertices 1":          "-vertices is 1; it must be from 2 to",
		"-vertices 2000000000": "-vertices is 2000000000",
		"-order star":          `-order is "star"; it must be one of binomial, path, random`,
		"-degree 2":            "OutDegree is 2; it must be from 3 to 32",
		"extra":                `unexpected argument "extra"`,
	} {
		require.ErrorContains(t, command(strings.Fields(args), io.Discard), want)
	}
}

func TestCommandLineIsLikeTheOthers(t *testing.T) {
	clitest.Check(t, "forest", main, "-degree=2", "-degree=2x")
}
