// Package docs has only tests, which hold the manual and the code to each other.
package docs

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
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

func TestSamplesInTheManualCompile(t *testing.T) {
	if testing.Short() || runtime.GOOS == "js" {
		t.Skip("runs the go command")
	}
	sample := regexp.MustCompile("(?ms)^```go\r?\n(.*?)^```")
	experiment := regexp.MustCompile(`^//go:build (goexperiment\.\w+)`)

	// An overlay makes each sample a package of this module, without a file here.
	overlay, dir := map[string]string{}, t.TempDir()
	args := []string{"build", "-overlay", filepath.Join(dir, "overlay.json")}
	for name, text := range manual(t) {
		require.Empty(t, regexp.MustCompile("(?im)^```go\\S.*").Find(text), "%s has a sample that would be passed over", name)
		for i, match := range sample.FindAllSubmatch(text, -1) {
			if tag := experiment.FindSubmatch(match[1]); tag != nil {
				checkTypes(t, match[1], string(tag[1]))
				continue
			}
			pkg := fmt.Sprintf("sample%d-%s", i+1, filepath.Base(name))
			require.NoError(t, os.WriteFile(filepath.Join(dir, pkg), match[1], 0o600))
			overlay[filepath.Join(pkg, "sample.go")] = filepath.Join(dir, pkg)
			args = append(args, "./"+pkg)
		}
	}
	require.Greater(t, len(overlay), 1, "with one main package, go build would write a binary")
	text, err := json.Marshal(struct{ Replace map[string]string }{overlay})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(args[2], text, 0o600))
	out, err := exec.Command("go", args...).CombinedOutput()
	require.NoError(t, err, "%s", out)
}

// checkTypes is for a sample that needs an experiment, with which the go command would compile the
// whole standard library again.
func checkTypes(t *testing.T, sample []byte, tag string) {
	defer func(tags []string) { build.Default.BuildTags = tags }(build.Default.BuildTags)
	build.Default.BuildTags = []string{tag}
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "sample.go", sample, 0)
	require.NoError(t, err)
	_, err = (&types.Config{Importer: importer.ForCompiler(files, "source", nil)}).Check("sample", files, []*ast.File{file}, nil)
	require.NoError(t, err)
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([\w./-]+\.(?:md|svg)|LICENSE)(?:#[\w-]+)?\)`)
	for name, text := range manual(t) {
		for _, match := range link.FindAllSubmatch(text, -1) {
			require.FileExists(t, filepath.Join(filepath.Dir(name), string(match[1])), "linked from %s", name)
		}
	}
}
