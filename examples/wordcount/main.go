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
	"flag"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/aviary/aviary/internal/realkeys"
)

func main() {
	top := flag.Int("top", 20, "print the `n` commonest words")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: wordcount [-top n] [FILE...]\n"+
			"FILE is UTF-8 or UTF-16 text, or - for standard input.\n"+
			"The default is what is piped or redirected in, or else Go's own source tree.")
		flag.PrintDefaults()
	}
	flag.Parse()
	in := input{stdin: os.Stdin, notes: os.Stderr, patience: 2 * time.Second, goRoot: realkeys.Root}
	if err := run(os.Stdout, in, flag.Args(), *top); err != nil {
		fmt.Fprintln(os.Stderr, "wordcount:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, in input, names []string, top int) error {
	if top < 0 {
		return fmt.Errorf("-top is %d; it must be at least 0", top)
	}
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
