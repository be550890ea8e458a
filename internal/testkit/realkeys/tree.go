package realkeys

import (
	"errors"
	"fmt"
	"go/build"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
)

// Root returns the directory of Go's source tree, GOROOT/src.
func Root() (string, error) {
	// The go command knows where Go is now. A program that cannot run it has
	// only the environment, or where Go was when the program was built.
	out, _ := exec.Command("go", "env", "GOROOT").Output()
	return findRoot(strings.TrimSpace(string(out)), build.Default.GOROOT)
}

// findRoot returns the source tree of the first of goroots that has one.
func findRoot(goroots ...string) (string, error) {
	cause := errors.New("the go command did not run and GOROOT is not set")
	for _, goroot := range goroots {
		if goroot == "" {
			continue
		}
		root := filepath.Join(goroot, "src")
		if _, cause = os.Stat(filepath.Join(root, "runtime")); cause == nil {
			return root, nil
		}
	}
	return "", fmt.Errorf("cannot find Go's source tree: %w; set GOROOT to a Go installation", cause)
}

// GoFiles returns the names of the .go files in tree, in lexical order. Given
// an [os.DirFS], it follows a symbolic link at the root, which is how some
// distributions install the source tree.
func GoFiles(tree fs.FS) (names []string, err error) {
	err = fs.WalkDir(tree, ".", func(name string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() && path.Ext(name) == ".go" {
			names = append(names, name)
		}
		return err
	})
	return names, err
}

// eachGoFile calls f with the contents of each .go file in tree.
func eachGoFile(tree fs.FS, f func(source []byte)) error {
	names, err := GoFiles(tree)
	if err != nil {
		return err
	}
	for _, name := range names {
		source, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		f(source)
	}
	return nil
}
