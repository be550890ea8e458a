package frozen_test

import (
	"bytes"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"

	"github.com/aviary/aviary/frozen"
)

func Example() {
	dir, err := os.MkdirTemp("", "frozen")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	name := filepath.Join(dir, "wingspans.avf")

	// One program writes the table.
	if err := frozen.WriteFile(name, maps.All(map[string]int{"wren": 15, "cuckoo": 58})); err != nil {
		log.Fatal(err)
	}

	// Any number of others read it, without loading it.
	wingspans, err := frozen.Open[string, int](name)
	if err != nil {
		log.Fatal(err)
	}
	defer wingspans.Close()
	fmt.Println(wingspans.Lookup("cuckoo"))
	fmt.Println(wingspans.Lookup("dodo"))
	// Output:
	// 58 true <nil>
	// 0 false <nil>
}

// A set is a table whose values are empty.
func ExampleFromBytes() {
	var file bytes.Buffer // a program would get these bytes from go:embed
	if err := frozen.Write(&file, maps.All(map[uint16]struct{}{23: {}, 445: {}})); err != nil {
		log.Fatal(err)
	}
	blocked, err := frozen.FromBytes[uint16, struct{}](file.Bytes())
	if err != nil {
		log.Fatal(err)
	}
	_, ok, err := blocked.Lookup(445)
	fmt.Println(ok, err)
	// Output: true <nil>
}
