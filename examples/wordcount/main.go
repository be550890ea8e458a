// Wordcount prints the commonest words in some text, counted with a
// cuckoo.StringMap, and then the time and memory that it took beside the
// built-in map's.
//
//	go run ./examples/wordcount [-top n] [FILE...]
//
// A word is a run of letters and digits, with their combining marks, in lower
// case; an accented letter and its decomposed form are not merged. An apostrophe
// inside a word, straight or curly, is part of it.
//
// Files may be UTF-8 or UTF-16, and of any size; "-" is standard input. With no
// FILE it reads standard input if that is a file or a pipe with something in it,
// and otherwise the .go files of Go's own source tree.
package main

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/aviary/aviary/examples/internal/cli"
	"github.com/aviary/aviary/internal/testkit/realkeys"
)

func main() { cli.Main("wordcount", command) }

func command(args []string, out io.Writer) error {
	c := cli.New("wordcount", "Shows the commonest words in some text, and the time and memory that a cuckoo.StringMap takes\n"+
		"to count them beside the built-in map. FILE is UTF-8 or UTF-16 text, or - for standard input.\n"+
		"The default is what is piped or redirected in, or else Go's own source tree.")
	c.Operands = "[FILE...]"
	top := c.Int("top", 20, "print the `n` commonest words")
	if err := c.Parse(args, out, func() error { return check(*top) }); err != nil {
		return err
	}
	in := input{stdin: os.Stdin, notes: os.Stderr, patience: 2 * time.Second, goRoot: realkeys.Root}
	return run(out, in, c.Args(), *top)
}

func check(top int) error {
	if top < 0 {
		return fmt.Errorf("-top is %d; it must be at least 0", top)
	}
	return nil
}

func run(out io.Writer, in input, names []string, top int) error {
	c := newContest()
	source, err := in.read(names, c.add)
	if err != nil {
		return err
	}
	r, err := c.finish(top)
	if err != nil {
		return err
	}
	_, err = io.WriteString(out, r.format(source))
	return err
}
