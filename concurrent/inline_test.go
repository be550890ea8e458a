package concurrent

import (
	"os/exec"
	"regexp"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

// The hot paths are made of steps that the compiler is expected to inline in a user's
// package. Losing that would halve the speed and fail no other test.
func TestHotPathsMakeNoStrayCalls(t *testing.T) {
	if testing.Short() || runtime.GOARCH != "amd64" {
		t.Skip("reads the compiler's amd64 assembly")
	}
	listing, err := exec.Command("go", "build", "-gcflags=-S", "./testdata/client").CombinedOutput()
	require.NoError(t, err, "%s", listing)

	hot := regexp.MustCompile(`(?m)^\S+(\.lookupAny\[go\.shape\.\w+,go\.shape\.uint32\]|client\.Hits) STEXT.*\n(\t.*\n)+`)
	call := regexp.MustCompile(`\tCALL\t(.*)`)
	slow := `^(runtime|sync/atomic|internal/sync|hash/maphash)\.|/xxh3\.|/hashing\.Of(Kept)?\[|` +
		`\.Text\(SB\)$|\.(lookupAny|settle|read)\[`
	functions := hot.FindAll(listing, -1)
	require.Equal(t, 2+1, len(functions))
	for _, f := range functions {
		for _, target := range call.FindAllStringSubmatch(string(f), -1) {
			require.Regexp(t, slow, target[1])
		}
	}
}
