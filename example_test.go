package aviary_test

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/cuckoo"
)

func ExampleKeys() {
	eggs := cuckoo.New[string, int](0)
	eggs.Insert("wren", 6)
	eggs.Insert("robin", 4)
	fmt.Println(slices.Sorted(aviary.Keys(eggs)))
	// Output: [robin wren]
}

func ExampleValues() {
	eggs := cuckoo.New[string, int](0)
	eggs.Insert("wren", 6)
	eggs.Insert("robin", 4)
	total := 0
	for n := range aviary.Values(eggs) {
		total += n
	}
	fmt.Println(total)
	// Output: 10
}

func ExampleCopy() {
	settings := cuckoo.New[string, string](0)
	settings.Insert("colour", "auto")
	settings.Insert("pager", "less")

	overrides := cuckoo.NewClassic[string, string](0) // the kinds may differ
	overrides.Insert("colour", "never")

	aviary.Copy(settings, overrides)
	fmt.Println(settings)
	// Output: map[colour:never pager:less]
}

func ExampleEqual() {
	a, b := cuckoo.New[string, int](0), cuckoo.NewClassic[string, int](0)
	a.Insert("wren", 6)
	fmt.Println(aviary.Equal(a, b))
	b.Insert("wren", 6)
	fmt.Println(aviary.Equal(a, b))
	// Output:
	// false
	// true
}

func ExampleDeleteFunc() {
	eggs := cuckoo.New[string, int](0)
	eggs.Insert("wren", 6)
	eggs.Insert("cuckoo", 0)
	aviary.DeleteFunc(eggs, func(_ string, n int) bool { return n == 0 })
	fmt.Println(eggs)
	// Output: map[wren:6]
}

func ExampleSave() {
	type nest struct {
		Eggs  int
		Trees []string
	}
	nests := cuckoo.New[string, nest](0)
	nests.Insert("wren", nest{6, []string{"oak", "yew"}})

	var saved bytes.Buffer
	if err := aviary.Save(&saved, nests); err != nil {
		log.Fatal(err)
	}

	loaded := cuckoo.NewClassic[string, nest](0) // any kind loads what any other saved
	if err := aviary.Load(&saved, loaded); err != nil {
		log.Fatal(err)
	}
	fmt.Println(loaded.Lookup("wren"))
	// Output: {6 [oak yew]} true
}

func ExampleLoad_errors() {
	var saved bytes.Buffer
	if err := aviary.Save(&saved, cuckoo.New[string, int](0)); err != nil {
		log.Fatal(err)
	}
	err := aviary.Load(&saved, cuckoo.New[string, float64](0))
	fmt.Println(errors.Is(err, aviary.ErrType))
	fmt.Println(err)
	// Output:
	// true
	// aviary: saved with other types: it holds "map[string]int", not "map[string]float64": the value is "int" in the file and float64 in the program
}

func ExampleSaveFile() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	name := filepath.Join(dir, "visits.avy")

	for range 2 { // two runs of a program that keeps its state in a file
		visits := cuckoo.New[string, int](0)
		if err := aviary.LoadFile(name, visits); err != nil && !errors.Is(err, fs.ErrNotExist) {
			log.Fatal(err)
		}
		visits.Update("home", func(n int, _ bool) int { return n + 1 })
		if err := aviary.SaveFile(name, visits); err != nil {
			log.Fatal(err)
		}
		fmt.Println(visits)
	}
	// Output:
	// map[home:1]
	// map[home:2]
}
