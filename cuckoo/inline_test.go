package cuckoo

import (
	"os/exec"
	"regexp"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

// Several helpers sit just under the inliner's budget, and those of internal
// packages inline elsewhere only if this package has inlined them. Losing either
// would halve the speed and fail no other test.
func TestHotPathsMakeNoStrayCalls(t *testing.T) {
	if testing.Short() || runtime.GOARCH != "amd64" {
		t.Skip("reads the compiler's amd64 assembly")
	}
	listing, err := exec.Command("go", "build", "-gcflags=-S", "./testdata/client").CombinedOutput()
	require.NoError(t, err, "%s", listing)

	hot := regexp.MustCompile(`(?m)^\S+\(\*Map\[go\.shape\.\w+,go\.shape\.int\]\)\.(Lookup|Insert|Delete) STEXT.*\n(\t.*\n)+`)
	call := regexp.MustCompile(`\tCALL\t(.*)`)
	slow := `^runtime\.|^hash/maphash\.|\]\)\.(Hash|lookup|insert|delete|addToFull|Lookup)\(SB\)$`
	functions := hot.FindAll(listing, -1)
	require.Len(t, functions, 6)
	for _, f := range functions {
		for _, target := range call.FindAllSubmatch(f, -1) {
			require.Regexp(t, slow, string(target[1]))
		}
	}
}
