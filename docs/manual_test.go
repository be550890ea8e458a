// Package docs has only tests, which hold the manual and the code to each other.
package docs

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

// manual changes to the root of the module, and returns the text of each page, by file name.
func manual(t *testing.T) map[string][]byte {
	t.Chdir("..")
	names, err := filepath.Glob(filepath.Join("docs", "*.md"))
	require.NoError(t, err)
	pages := map[string][]byte{}
	for _, name := range append(names, "README.md") {
		pages[name], err = os.ReadFile(name)
		require.NoError(t, err)
	}
	return pages
}

var long = flag.Bool("long", false, "also compile the samples that need a GOEXPERIMENT")

func TestSamplesInTheManualCompile(t *testing.T) {
	if testing.Short() || runtime.GOOS == "js" {
		t.Skip("runs the go command")
	}
	sample := regexp.MustCompile("(?ms)^```go\r?\n((?://go:build goexperiment\\.(\\w+))?.*?)^```")

	// An overlay makes each sample a package of this module, without a file here.
	overlay, dir := map[string]string{}, t.TempDir()
	byExperiment := map[string][]string{}
	for name, text := range manual(t) {
		require.Empty(t, regexp.MustCompile("(?im)^```go\\S.*").Find(text), "%s has a sample that would be passed over", name)
		for i, match := range sample.FindAllSubmatch(text, -1) {
			pkg, experiment := fmt.Sprintf("sample%d-%s", i+1, filepath.Base(name)), string(match[2])
			require.NoError(t, os.WriteFile(filepath.Join(dir, pkg), match[1], 0o600))
			overlay[filepath.Join(pkg, "sample.go")] = filepath.Join(dir, pkg)
			byExperiment[experiment] = append(byExperiment[experiment], "./"+pkg)
		}
	}
	require.Greater(t, len(byExperiment[""]), 1, "with one main package, go build would write a binary")
	text, err := json.Marshal(struct{ Replace map[string]string }{overlay})
	require.NoError(t, err)
	file := filepath.Join(dir, "overlay.json")
	require.NoError(t, os.WriteFile(file, text, 0o600))

	for experiment, packages := range byExperiment {
		t.Run("GOEXPERIMENT="+experiment, func(t *testing.T) {
			unoptimized := "-gcflags=-N -l"
			if experiment != "" {
				if !*long {
					t.Skip("compiles the standard library again; use -long")
				}
				t.Setenv("GOEXPERIMENT", experiment)
				unoptimized = "-gcflags=all=-N -l"
			}
			out, err := exec.Command("go", append([]string{"build", unoptimized, "-overlay", file}, packages...)...).CombinedOutput()
			require.NoError(t, err, "%s", out)
		})
	}
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([\w./-]+\.(?:md|svg)|LICENSE)(?:#[\w-]+)?\)`)
	for name, text := range manual(t) {
		for _, match := range link.FindAllSubmatch(text, -1) {
			require.FileExists(t, filepath.Join(filepath.Dir(name), string(match[1])), "linked from %s", name)
		}
	}
}
