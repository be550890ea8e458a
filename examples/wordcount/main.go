// Wordcount prints the commonest words in some text, counted with a cuckoo.Map,
// and then the time and memory that it took beside the built-in map's.
//
//	go run ./examples/wordcount [-top n] [FILE...]
//
// A word is a run of letters and digits, with their combining marks, in lower
// case; an accented letter and its decomposed form are not merged. Files may be
// UTF-8 or UTF-16, and of any size; "-" is standard input. With no FILE it reads
// the README and sources of this repository.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

func main() {
	top := flag.Int("top", 20, "print the `n` commonest words")
	flag.Usage = func() {
		fmt.Fprintln(os.Stderr, "usage: wordcount [-top n] [FILE...]\n"+
			"FILE is UTF-8 or UTF-16 text, or - for standard input; the default is this repository's sources.")
		flag.PrintDefaults()
	}
	flag.Parse()
	if err := run(os.Stdout, flag.Args(), *top); err != nil {
		fmt.Fprintln(os.Stderr, "wordcount:", err)
		os.Exit(1)
	}
}

func run(out io.Writer, names []string, top int) (err error) {
	if top < 0 {
		return fmt.Errorf("-top is %d; it must be at least 0", top)
	}
	source := ""
	if len(names) == 0 {
		if names, err = ownSources(); err != nil {
			return err
		}
		source = fmt.Sprintf(", in this repository's README and sources (%d files)", len(names))
	}
	c := newContest()
	for _, name := range names {
		if err := readFile(name, c.add); err != nil {
			return err
		}
	}
	r, err := c.finish(top)
	if err != nil {
		return err
	}
	_, err = io.WriteString(out, r.format(source))
	return err
}

func readFile(name string, add func(word string)) (err error) {
	f := os.Stdin
	if name != "-" {
		if f, err = os.Open(name); err != nil {
			return err
		}
		defer f.Close()
	}
	if err = readWords(f, add); err != nil && !errors.As(err, new(*fs.PathError)) {
		err = fmt.Errorf("%s: %w", name, err)
	}
	return err
}

var ownModule = regexp.MustCompile(`(?m)^module \S+/aviary\s*$`)

// ownSources lists the README and Go files of the repository that the working
// directory is in.
func ownSources() (names []string, err error) {
	root, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	for {
		if text, _ := os.ReadFile(filepath.Join(root, "go.mod")); ownModule.Match(text) {
			break
		}
		if root == filepath.Dir(root) {
			return nil, errors.New("name a file to read, or - for standard input; " +
				"with no argument it reads aviary's own sources, and this directory is not inside that repository")
		}
		root = filepath.Dir(root)
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(path string, d fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case d.IsDir() && path != "." && strings.HasPrefix(d.Name(), "."):
			return fs.SkipDir
		case d.Type().IsRegular() && (path == "README.md" || strings.HasSuffix(path, ".go")):
			names = append(names, filepath.Join(root, path))
		}
		return nil
	})
	return names, err
}

func (r *result) format(source string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%d words, %d distinct%s\n", r.words, r.distinct, source)
	if r.words == 0 {
		return b.String()
	}
	b.WriteString("\n")
	for _, w := range r.commonest {
		shown := fmt.Sprintf("%.60s", w.word)
		if len(shown) < len(w.word) {
			shown += fmt.Sprintf("... (%d bytes)", len(w.word))
		}
		fmt.Fprintf(&b, "%10d  %s\n", w.count, shown)
	}
	fmt.Fprintf(&b, "\n%-12s %12s %12s %14s\n", "", "time", "a word", "memory")
	for i, name := range [...]string{ours: "cuckoo.Map", builtin: "built-in map"} {
		fmt.Fprintf(&b, "%-12s %9.2f ms %9.1f ns %11.1f kB\n",
			name, r.took[i].Seconds()*1e3, float64(r.took[i])/float64(r.words), float64(r.bytes[i])/1e3)
	}
	b.WriteString("\nTime is for counting alone; memory is the table's, without the text of the words.\n")
	return b.String()
}
