package concurrent

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var plant = flag.Bool("faults", false, "check that the tests catch faults planted in the protocol")

// A fault replaces text in one file, and the tests that match a pattern must then fail.
var faults = []struct{ name, file, old, new, tests string }{
	{"no new version in the middle of a move", "evict.go", "s.bump(stripe, tick)", "", "ReaderAndAMove"},
	{"no new version before a wipe", "segment.go", "s.bump(uint(tag)/stripeTags, change)\n\t\ts.wipe(i)", "s.wipe(i); s.bump(uint(tag)/stripeTags, change)", "ReaderAndAWriter"},
	{"no warning of an overwrite", "segment.go", "size > wordBytes", "false", "ReaderAndAWriter"},
	{"a key is compared before it is validated", "lookup.go", "version.Load() == v && is(&e.key)", "is(&e.key) && version.Load() == v", "ReaderAndAWriter"},
	{"a segment is not retired", "grow.go", "old.retired = true", "", "TwoWriters"},
	{"growth ignores Clear", "grow.go", "t.segmentOf(hash) == old", "true", "TwoWriters"},
	{"pointers are stored as integers", "slot.go", "case pointers&1 == 0:", "case true:", "Collector"},
	{"a loop trusts a hidden slot", "class.go", "> engine.Reserved\n", ">= engine.Reserved\n", "DeletionHasBegun"},
	{"a loop ignores a move in progress", "class.go", "(torn | doubled)", "torn", "LoopAndAWriter"},
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	if !*plant {
		t.Skip("builds the package once for each fault; use -faults")
	}
	for _, f := range faults {
		t.Run(f.name, func(t *testing.T) {
			source, err := os.ReadFile(f.file)
			require.NoError(t, err)
			require.Contains(t, string(source), f.old)
			faulty, overlay := filepath.Join(t.TempDir(), f.file), filepath.Join(t.TempDir(), "overlay.json")
			require.NoError(t, os.WriteFile(faulty, []byte(strings.ReplaceAll(string(source), f.old, f.new)), 0o600))

			// The files that are left out take the longest to compile.
			replace := map[string]string{f.file: faulty, "conformance_test.go": "", "encoding_test.go": "", "map_test.go": ""}
			text, err := json.Marshal(struct{ Replace map[string]string }{replace})
			require.NoError(t, err)
			require.NoError(t, os.WriteFile(overlay, text, 0o600))

			out, _ := exec.Command("go", "test", "-overlay", overlay, "-vet=off", "-gcflags=-N -l", "-tags=schedules", "-short", "-failfast", "-run", f.tests).CombinedOutput()
			failure := regexp.MustCompile(`(?s)--- FAIL.{0,400}`).Find(out)
			require.NotNil(t, failure, "%s", out)
			t.Logf("%s", failure)
		})
	}
}
