package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/aviary/aviary/examples/internal/clitest"
)

func treeOf(t *testing.T, source string) string {
	root := filepath.Join(t.TempDir(), "src")
	require.NoError(t, os.CopyFS(root, fstest.MapFS{
		"bird/bird.go":       {Data: []byte(source)},
		"bird/bird_test.go":  {Data: []byte("package bird\nvar Wren int")},
		"bird/testdata/x.go": {Data: []byte("not Go")},
		"nest/nest.go":       {Data: []byte("\ufeffpackage nest\r\n\r\nconst Egg, Wren = 1, 2\r\n")},
	}))
	return root
}

func answer(t *testing.T, root, file string, rebuild bool, names ...string) string {
	var out strings.Builder
	require.NoError(t, run(&out, root, file, rebuild, names))
	return out.String()
}

func TestTheIndexIsWrittenOnceForEachTree(t *testing.T) {
	root := treeOf(t, "package bird\ntype Wren[T any] struct{}\nfunc (w *Wren[T]) Sing() { var local int }")
	file := filepath.Join(t.TempDir(), "index")
	const want = "Wren\tbird/bird.go:2\nWren\tnest/nest.go:3\nWren.Sing\tbird/bird.go:3\n\"local\" is not declared.\n"
	first := answer(t, root, file, false, "Wren", "Wren.Sing", "local")
	require.Contains(t, first, "Wrote the index")
	require.Contains(t, first, want)
	require.Contains(t, first, "with 3 names")

	require.NoError(t, os.RemoveAll(root))
	require.True(t, strings.HasPrefix(answer(t, root, file, false, "Wren", "Wren.Sing", "local"), want))
	require.Contains(t, answer(t, treeOf(t, "package bird\nfunc Emu()"), file, false, "Emu"), "Emu\tbird/bird.go:2\n")
}

func TestAnotherFileIsReplacedOnlyOnRequest(t *testing.T) {
	root, file := treeOf(t, "package bird"), filepath.Join(t.TempDir(), "notes")
	require.NoError(t, os.WriteFile(file, []byte("my notes"), 0o600))
	require.ErrorContains(t, run(new(strings.Builder), root, file, false, nil), `not a frozen table: it begins "my notes"; -rebuild`)
	require.Contains(t, answer(t, root, file, true, "Egg"), "Egg\tnest/nest.go:3\n")
}

func TestCommandLineIsLikeTheOthers(t *testing.T) {
	clitest.Check(t, "whereis", main, "-rebuild=x")
}
