package main

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGeneratedFilesAreCurrent(t *testing.T) {
	root, checked := os.DirFS("../../../.."), 0
	directive := regexp.MustCompile(`(?m)^//go:generate go run \S+/encode/gen (.*)$`)
	require.NoError(t, fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		source, err := fs.ReadFile(root, name)
		require.NoError(t, err)
		for _, match := range directive.FindAllStringSubmatch(string(source), -1) {
			files, err := generate(path.Base(path.Dir(name)), strings.Fields(match[1]))
			require.NoError(t, err)
			for base, want := range files {
				got, err := fs.ReadFile(root, path.Join(path.Dir(name), base))
				require.NoError(t, err)
				require.Equal(t, string(want), string(got), "run go generate in %s", path.Dir(name))
				checked++
			}
		}
		return nil
	}))
	require.NotZero(t, checked)
}
