package main

import (
	"crypto/sha256"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/examples/internal/clitest"
	"github.com/aviary/aviary/internal/testkit/dicttest"
)

// report returns the three digests and the count of bytes that run prints for each
// kind. All but the last are canonical.
func report(t *testing.T, o options) (digests []string, differ []int) {
	var out strings.Builder
	require.NoError(t, run(&out, o))
	for _, match := range regexp.MustCompile(`(\d+) of a's`).FindAllStringSubmatch(out.String(), -1) {
		n, err := strconv.Atoi(match[1])
		require.NoError(t, err)
		differ = append(differ, n)
	}
	return regexp.MustCompile(`[0-9a-f]{64}`).FindAllString(out.String(), -1), differ
}

func TestFilesDifferOnlyNearTheKeysThatDo(t *testing.T) {
	dicttest.SkipIfChecked(t)
	o := options{entries: 20_000, differences: 10, seed: 1, dir: filepath.Join(t.TempDir(), "new")}
	digests, differ := report(t, o)
	for i, name := range []string{"linear", "sorted", "hicuckoo", "cuckoo"} {
		a, b, caughtUp := digests[3*i], digests[3*i+1], digests[3*i+2]
		require.NotEqual(t, a, b, name)
		if name == "cuckoo" {
			require.NotEqual(t, a, caughtUp)
			require.Greater(t, differ[i], 16*o.entries/2)
		} else {
			require.Equal(t, a, caughtUp, name)
			require.Less(t, differ[i], 400*o.differences, name)
		}

		file, err := os.ReadFile(filepath.Join(o.dir, name+"-b.avy"))
		require.NoError(t, err)
		require.Equal(t, b, fmt.Sprintf("%x", sha256.Sum256(file)))
	}
}

func TestEqualContentsGiveEqualFiles(t *testing.T) {
	digests, differ := report(t, options{entries: 300, seed: 2})
	for i := range 3 {
		require.Equal(t, digests[3*i], digests[3*i+1])
		require.Zero(t, differ[i])
	}
}

func TestAShiftIsNoDifference(t *testing.T) {
	file := make([]byte, 100*blockSize)
	rand.NewChaCha8([32]byte{}).Read(file)
	require.Equal(t, 3, differing(slices.Insert(slices.Clone(file), blockSize, 1, 2, 3), file))
	require.Equal(t, blockSize-3, differing(file[3:], file))
	require.Equal(t, len(file), differing(file, nil))
}

func TestFlagsOutOfRangeAreNamed(t *testing.T) {
	require.ErrorContains(t, options{}.check(), "-entries is 0; it must be from 1 to")
	require.ErrorContains(t, options{entries: 5, differences: 6}.check(), "-differences is 6")
	require.EqualError(t, command([]string{"x"}, io.Discard), `unexpected argument "x"`)
}

func TestCommandLineIsLikeTheOthers(t *testing.T) {
	clitest.Check(t, "replicas", main, "-entries=0", "-entries=0x")
}
