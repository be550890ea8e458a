// Experiments reproduces the papers' results with the library's own code. It
// prints Markdown tables, and draws the plots of the manual. From the root of
// the repository:
//
//	go run -C bench ./experiments [flags] [EXPERIMENT...]
//
// With no EXPERIMENT it runs them all.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aviary/aviary/bench/chart"
	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/pauses"
)

// experiments holds what a command line can name. Each file adds its own.
var experiments = map[string]func(){}

var (
	dir    = flag.String("dir", filepath.Join("..", "docs", "plots"), "write the plots to this `directory`")
	format = flag.String("format", "svg", "write the plots as svg or png")
)

func main() {
	pauses.Serve()
	log.SetFlags(0)
	known := slices.Sorted(maps.Keys(experiments))
	flag.Usage = func() {
		log.Printf("usage: experiments [flags] [EXPERIMENT...]\nexperiments: %s", strings.Join(known, " "))
		flag.PrintDefaults()
	}
	flag.Parse()
	names := flag.Args()
	if len(names) == 0 {
		names = known
	}
	for _, name := range names {
		if experiments[name] == nil {
			log.Fatalf("there is no experiment %q; there are %s", name, strings.Join(known, " "))
		}
	}
	if *format != "svg" && *format != "png" {
		log.Fatalf("-format is %q; it must be svg or png", *format)
	}
	if err := os.MkdirAll(*dir, 0o755); err != nil {
		log.Fatal(err)
	}
	for _, name := range names {
		log.Print("running ", name)
		experiments[name]()
	}
}

// draw writes a plot to the file of that name.
func draw(name string, c *chart.Chart) {
	if err := c.Save(filepath.Join(*dir, fmt.Sprintf("%s.%s", name, *format))); err != nil {
		log.Fatal(err)
	}
}

// report prints a table whose first line is its header.
func report(title string, lines [][]string) { measure.Markdown(os.Stdout, title, lines) }
