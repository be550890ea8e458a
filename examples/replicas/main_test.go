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

	"github.com/aviary/aviary/internal/dicttest"
)

// report returns the six digests and the two counts of bytes that run prints,
// hicuckoo's first.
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
	require.NotEqual(t, digests[0], digests[1])
	require.Equal(t, digests[0], digests[2], "hicuckoo, caught up")
	require.NotEqual(t, digests[3], digests[5], "cuckoo, caught up")
	require.Less(t, differ[0], 400*o.differences)
	require.Greater(t, differ[1], 16*o.entries/2)

	file, err := os.ReadFile(filepath.Join(o.dir, "hicuckoo-b.avy"))
	require.NoError(t, err)
	require.Equal(t, digests[1], fmt.Sprintf("%x", sha256.Sum256(file)))
}

func TestEqualContentsGiveEqualFiles(t *testing.T) {
	digests, differ := report(t, options{entries: 300, seed: 2})
	require.Equal(t, digests[0], digests[1])
	require.Zero(t, differ[0])
}

func TestAShiftIsNoDifference(t *testing.T) {
	file := make([]byte, 100*blockSize)
	rand.NewChaCha8([32]byte{}).Read(file)
	require.Equal(t, 3, differing(slices.Insert(slices.Clone(file), blockSize, 1, 2, 3), file))
	require.Equal(t, blockSize-3, differing(file[3:], file))
	require.Equal(t, len(file), differing(file, nil))
}

func TestFlagsOutOfRangeAreNamed(t *testing.T) {
	require.ErrorContains(t, run(io.Discard, options{}), "-entries is 0; it must be from 1 to")
	require.ErrorContains(t, run(io.Discard, options{entries: 5, differences: 6}), "-differences is 6")
}
