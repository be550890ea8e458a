// Package faults tries tests by planting the faults that they should catch.
package faults

import (
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var plant = flag.Bool("faults", false, "check that the tests catch planted faults")

// A Fault replaces text in one file, and the tests that match a pattern must then fail.
type Fault struct{ Name, File, Old, New, Tests string }

// Plant runs the short tests of the current package once for each fault, with the given flags
// and, to save compiling, only the given test files. Unless the flag -faults is set, it only checks
// that each fault still applies to the source.
func Plant(t *testing.T, faults []Fault, files []string, flags ...string) {
	all, err := filepath.Glob("*_test.go")
	require.NoError(t, err)
	require.Subset(t, all, files)
	for _, f := range faults {
		t.Run(f.Name, func(t *testing.T) {
			source, err := os.ReadFile(f.File)
			require.NoError(t, err)
			require.True(t, strings.Contains(string(source), f.Old), "%s no longer has %q", f.File, f.Old)
			if !*plant {
				t.Skip("builds the package once for each fault; use -faults")
			}

			faulty, overlay := filepath.Join(t.TempDir(), filepath.Base(f.File)), filepath.Join(t.TempDir(), "overlay.json")
			require.NoError(t, os.WriteFile(faulty, []byte(strings.ReplaceAll(string(source), f.Old, f.New)), 0o600))
			replace := map[string]string{f.File: faulty}
			for _, name := range all {
				if !slices.Contains(files, name) {
					replace[name] = ""
				}
			}
			text, err := json.Marshal(struct{ Replace map[string]string }{replace})
			require.NoError(t, err)
			require.NoError(t, os.WriteFile(overlay, text, 0o600))

			args := slices.Concat([]string{"test", "-overlay", overlay, "-vet=off", "-short", "-failfast", "-run", f.Tests}, flags)
			out, _ := exec.Command("go", args...).CombinedOutput()
			failure := regexp.MustCompile(`(?s)(--- FAIL|fatal error: fault).{0,400}`).Find(out)
			require.NotNil(t, failure, "%s", out)
			t.Logf("%s", failure)
		})
	}
}
