// Bench measures the dictionaries beside the built-in map and its peers, and
// prints Markdown tables. From the root of the repository:
//
//	go run -C bench . [flags] [TABLE...]
//
// With no TABLE it prints cuckoo's; "all" prints every one. Run it with nothing
// else running. The table "build" runs the go command on the library's source,
// so it must be started in this directory, as it is above.
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/aviary/aviary/bench/measure"
	"github.com/aviary/aviary/bench/pauses"
	"github.com/aviary/aviary/bench/process"
)

// tables holds what a command line can name. Each file adds its own.
var tables = map[string]func(*measure.Run){}

func main() {
	pauses.Serve()
	process.Serve()
	log.SetFlags(0)
	log.SetPrefix("bench: ")
	r := &measure.Run{Out: os.Stdout, Progress: os.Stderr, Wanted: func(string) bool { return true }}
	flag.BoolVar(&r.Quick, "quick", false, "use fewer and smaller sizes")
	flag.BoolVar(&r.BySize, "by-size", false, "print each size's figures under their mean")
	flag.IntVar(&r.Rounds, "rounds", 5, "take the median of `n` rounds")
	flag.Func("sizes", "use this comma-separated `list` of sizes", func(list string) error {
		for field := range strings.SplitSeq(list, ",") {
			n, err := strconv.Atoi(field)
			if err != nil || n < 1 {
				return fmt.Errorf("%q is not a positive number", field)
			}
			r.Sizes = append(r.Sizes, n)
		}
		return nil
	})
	flag.Func("rows", "measure only the rows that match this `regexp`", func(pattern string) error {
		re, err := regexp.Compile(pattern)
		if err == nil {
			r.Wanted = re.MatchString
		}
		return err
	})
	known := slices.Sorted(maps.Keys(tables))
	flag.Usage = func() {
		fmt.Fprintf(os.Stderr, "usage: bench [flags] [all | TABLE...]\ntables: %s\n", strings.Join(known, " "))
		flag.PrintDefaults()
	}
	flag.Parse()

	names := flag.Args()
	if len(names) == 0 {
		names = []string{"cuckoo"}
	} else if slices.Equal(names, []string{"all"}) {
		names = known
	}
	for _, name := range names {
		if tables[name] == nil {
			refuse("there is no table %q", name)
		}
	}
	switch {
	case r.Rounds < 1:
		refuse("-rounds is %d; it must be at least 1", r.Rounds)
	case r.Sizes != nil:
		r.ExactSizes = true
	case r.Quick:
		r.Sizes = measure.LogSizes(1000, 1_200_000, 4)
	default:
		// Twelve sizes fall evenly over the range of loads between doublings.
		r.Sizes = measure.LogSizes(1000, 10_000_000, 12)
	}

	fmt.Printf("%s %s/%s, %d CPUs; median of %d rounds; sizes %v\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), r.Rounds, r.Sizes)
	fmt.Println(`"2.00×" is twice the speed of the first column.`)
	for _, name := range names {
		tables[name](r)
	}
}

func refuse(format string, args ...any) {
	log.Printf(format, args...)
	flag.Usage()
	os.Exit(2)
}
