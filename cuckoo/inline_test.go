package cuckoo

import (
	"os/exec"
	"regexp"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

// The hot paths are made of steps that the compiler is expected to inline, and
// those of internal packages inline elsewhere only if this package has inlined
// them. Losing either would halve the speed and fail no other test.
func TestHotPathsMakeNoStrayCalls(t *testing.T) {
	if testing.Short() || runtime.GOARCH != "amd64" {
		t.Skip("reads the compiler's amd64 assembly")
	}
	listing, err := exec.Command("go", "build", "-gcflags=-S", ".", "./testdata/client").CombinedOutput()
	require.NoError(t, err, "%s", listing)

	hot := regexp.MustCompile(`(?m)^\S+(\(\*(String)?Map\[(go\.shape\.(uint64|string),)?go\.shape\.uint32\]\)\.(Lookup|Insert|Ref|Delete)|Table\[(go\.shape\.string,)?go\.shape\.uint32\]\)\.findLong|client\.Hits\w*) STEXT.*\n(\t.*\n)+`)
	call := regexp.MustCompile(`\tCALL\t(.*)`)
	userHash := regexp.MustCompile(`/hashing/hasher\.go:\d+\)\tCALL\t[A-Z0-9]+\n`) // through a register
	slow := `^runtime\.|^hash/maphash\.|/xxh3\.|cuckoo\.newStringTable|` +
		`\)\.(Hash|hash|lookupAgain|findWide|findWideToWrite|admit|findLong|search|searchShort|searchAndRemove|add|writable|addToFull|insertFirst|Remove|Compact)\(SB\)$`
	functions := hot.FindAll(listing, -1)
	require.Len(t, functions, 3*4+2+2)
	for _, f := range functions {
		for _, target := range call.FindAllSubmatch(userHash.ReplaceAll(f, nil), -1) {
			require.Regexp(t, slow, string(target[1]))
		}
	}
}
