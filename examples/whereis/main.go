// Whereis prints where Go's source tree declares a name.
//
//	go run ./examples/whereis [-index file] [-rebuild] [NAME...]
//
// The first run parses the tree and writes an index with package frozen. Later runs answer from
// that file at once, however large it is, since they read only the pages that a lookup needs.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/aviary/aviary/examples/internal/cli"
	"github.com/aviary/aviary/internal/testkit/realkeys"
)

func main() { cli.Main("whereis", command) }

func command(args []string, out io.Writer) error {
	c := cli.New("whereis", "Shows where Go's source tree declares each NAME, from an index that the first run writes.\n"+
		"A method is named as in Builder.Grow. The default NAME is Mutex.")
	c.Operands = "[NAME...]"
	file := c.String("index", "", "keep the index in this `file` (default: in your cache directory)")
	rebuild := c.Bool("rebuild", false, "write the index again")
	if err := c.Parse(args, out, func() error { return nil }); err != nil {
		return err
	}
	root, err := realkeys.Root()
	if err != nil {
		return err
	}
	if *file == "" {
		if *file, err = defaultIndex(); err != nil {
			return fmt.Errorf("%w; name a file with -index", err)
		}
	}
	names := c.Args()
	if len(names) == 0 {
		names = []string{"Mutex"}
	}
	return run(out, root, *file, *rebuild, names)
}

func defaultIndex() (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	return filepath.Join(dir, "aviary-whereis.avf"), os.MkdirAll(dir, 0o700)
}

func run(out io.Writer, root, file string, rebuild bool, names []string) error {
	start := time.Now()
	x, err := openIndex(file, root)
	if rebuild || errors.Is(err, os.ErrNotExist) || err == errStale {
		x.Close()
		if err := writeIndex(file, root); err != nil {
			return err
		}
		fmt.Fprintf(out, "Wrote the index of %s in %v.\n", root, time.Since(start).Round(time.Millisecond))
		start = time.Now()
		x, err = openIndex(file, root)
	}
	if err != nil {
		return fmt.Errorf("%w; -rebuild replaces the file", err)
	}
	defer x.Close()

	answers := make([][]place, len(names))
	for i, name := range names {
		if answers[i], _, err = x.Lookup(entry{Name: name}); err != nil {
			return fmt.Errorf("%w; -rebuild replaces the file", err)
		}
	}
	took := time.Since(start)
	for i, places := range answers {
		if len(places) == 0 {
			fmt.Fprintf(out, "%q is not declared.\n", names[i])
		}
		for _, p := range places {
			fmt.Fprintf(out, "%s\t%s:%d\n", names[i], p.File, p.Line)
		}
	}
	_, err = fmt.Fprintf(out, "Opened %s, with %d names, and answered in %v.\n", file, x.Len()-1, took.Round(time.Microsecond))
	return err
}
