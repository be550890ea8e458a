package docs

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// layerOf returns a function that gives the row and the box of a package in the diagram
// that opens docs/developing.md. Rows count down from the top.
func layerOf(t *testing.T) func(dir string) (row int, box string) {
	page := manual(t)[filepath.Join("docs", "developing.md")]
	diagram := strings.Split(string(page), "```")[1]
	rows := map[string]int{}
	for row, text := range regexp.MustCompile(`(?m)^\+-.*$`).Split(diagram, -1) {
		for _, line := range regexp.MustCompile(`(?m)^\|(.*)\|`).FindAllStringSubmatch(text, -1) {
			for box := range strings.FieldsSeq(line[1]) {
				rows[box] = row
			}
		}
	}
	rows["."] = rows["aviary"]
	return func(dir string) (int, string) {
		box := dir
		for rows[box] == 0 {
			box = path.Dir(box)
			require.NotEqual(t, ".", box, "%s is not in the diagram", dir)
		}
		return rows[box], box
	}
}

func TestImportsFollowTheDiagram(t *testing.T) {
	const module = "github.com/aviary/aviary"
	layer, imports := layerOf(t), 0
	builtOn := map[string]string{"antipersist/unionfind": "antipersist/perfect", "antipersist/perfect": "antipersist/arena"}
	require.NoError(t, fs.WalkDir(os.DirFS("."), ".", func(name string, d fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") || slices.Contains(strings.Split(name, "/"), "testdata") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		require.NoError(t, err)
		from := path.Dir(name)
		fromRow, fromBox := layer(from)
		for _, spec := range file.Imports {
			rest, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if !ours {
				continue
			}
			imports++
			to := path.Join(".", rest)
			toRow, toBox := layer(to)
			within := toBox == fromBox && (fromBox != "antipersist" || builtOn[from] == to)
			require.True(t, toRow > fromRow || within, "%s imports %s", name, to)
		}
		return nil
	}))
	require.Greater(t, imports, 100)
}
