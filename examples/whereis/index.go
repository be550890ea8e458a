package main

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aviary/aviary/frozen"
	"github.com/aviary/aviary/internal/testkit/realkeys"
)

// An entry is a key of the index: a name, or a stamp that says which tree it was made from.
type entry struct {
	Name    string
	IsStamp bool
}

// A place is where a name is declared.
type place struct {
	File string
	Line int32
}

func stampOf(root string) entry {
	version, _ := os.ReadFile(filepath.Join(root, "..", "VERSION")) // a tree need not have one
	return entry{root + "\n" + string(version), true}
}

var errStale = errors.New("the index is that of another tree")

func openIndex(file, root string) (*frozen.Map[entry, []place], error) {
	x, err := frozen.Open[entry, []place](file)
	if err != nil {
		return nil, err
	}
	_, current, err := x.Lookup(stampOf(root))
	if err == nil && !current {
		err = errStale
	}
	return x, err
}

func writeIndex(file, root string) error {
	tree := os.DirFS(root)
	files, err := realkeys.GoFiles(tree)
	if err != nil {
		return fmt.Errorf("%s: %w", root, err)
	}
	index := map[entry][]place{stampOf(root): nil}
	for _, name := range files {
		if strings.HasSuffix(name, "_test.go") || slices.Contains(strings.Split(name, "/"), "testdata") {
			continue
		}
		source, err := fs.ReadFile(tree, name)
		if err == nil {
			err = declarations(name, source, func(declared string, line int) {
				index[entry{Name: declared}] = append(index[entry{Name: declared}], place{name, int32(line)})
			})
		}
		if err != nil {
			return fmt.Errorf("%s: %w", root, err)
		}
	}
	return frozen.WriteFile(file, maps.All(index))
}

// declarations calls found for each name that a file declares outside its functions.
func declarations(name string, source []byte, found func(declared string, line int)) error {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, name, source, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	add := func(prefix string, id *ast.Ident) {
		if id.Name != "_" {
			found(prefix+id.Name, positions.PositionFor(id.Pos(), false).Line)
		}
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			add(receiver(n), n.Name)
		case *ast.TypeSpec:
			add("", n.Name)
		case *ast.ValueSpec:
			for _, id := range n.Names {
				add("", id)
			}
		default:
			return true
		}
		return false
	})
	return nil
}

// receiver returns "T." for a method of T, and "" for a function.
func receiver(f *ast.FuncDecl) string {
	if f.Recv == nil || len(f.Recv.List) == 0 {
		return ""
	}
	for n := range ast.Preorder(f.Recv.List[0].Type) {
		if id, ok := n.(*ast.Ident); ok {
			return id.Name + "."
		}
	}
	return ""
}
