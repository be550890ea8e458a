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
	require.NoError(t, err, "%.2000s", listing)

	hot := regexp.MustCompile(`(?m)^\S+(Map\[(go\.shape\.(uint64|string),)?go\.shape\.uint32\]\)\.Delete|StringMap\[go\.shape\.uint32\]\)\.Insert|cuckoo\.find(Long)?Text|stringTable\)\.find(Long)?|client\.Hits\w*) STEXT.*\n(\t.*\n)+`)
	call := regexp.MustCompile(`\tCALL\t(.*)`)
	allowed := `^runtime\.|^hash/maphash\.|/xxh3\.|/engine\.(probe|seize)\(SB\)$|cuckoo\.(findAny|search|store)\[|` +
		`\.(find|findLong|findText|findLongText|searchShort|searchText|findToWrite|hash|insert|add|writable|search|remove|Find|Remove)\(SB\)$`
	functions := hot.FindAll(listing, -1)
	require.Equal(t, 3+1+4+2, len(functions))
	for _, f := range functions {
		for _, target := range call.FindAllSubmatch(f, -1) {
			require.Regexp(t, allowed, string(target[1]))
		}
	}
}
