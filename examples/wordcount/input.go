package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/aviary/aviary/internal/testkit/realkeys"
)

// An input finds the text to count.
type input struct {
	stdin    fs.File
	notes    io.Writer              // for what a user might otherwise find puzzling
	patience time.Duration          // how long a pipe may be silent before a note says so
	goRoot   func() (string, error) // returns the directory of Go's source tree
}

// read passes add the words of the named files. With no names it chooses
// between standard input and Go's source tree, and describes the latter.
func (in input) read(names []string, add func(word []byte)) (source string, err error) {
	if len(names) == 0 {
		if r := in.redirected(); r != nil {
			return "", named("standard input", readWords(r, add))
		}
		return in.readGoTree(add)
	}
	for _, name := range names {
		if err := in.readFile(name, add); err != nil {
			return "", err
		}
	}
	return "", nil
}

func (in input) readFile(name string, add func([]byte)) error {
	if name == "-" {
		return named("standard input", readWords(in.stdin, add))
	}
	f, err := os.Open(name)
	if err != nil {
		return err
	}
	defer f.Close()
	return named(name, readWords(f, add))
}

// named adds the name of a file to an error that does not have it already.
func named(name string, err error) error {
	if err == nil || errors.As(err, new(*fs.PathError)) {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// redirected returns standard input if it is a file, or a pipe with something
// in it. For a terminal or the null device it returns nil.
func (in input) redirected() io.Reader {
	info, err := in.stdin.Stat()
	switch {
	case err != nil || info.Mode()&fs.ModeCharDevice != 0:
		return nil
	case info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) == 0:
		return in.stdin
	}

	// Editors and build systems hand a program a pipe whether or not they have
	// anything to send. One that stays open cannot be told from a slow writer's,
	// so giving up on it could count the wrong text.
	r, first := bufio.NewReaderSize(in.stdin, bufferSize), make(chan error)
	go func() {
		_, err := r.Peek(1)
		first <- err
	}()
	select {
	case err = <-first:
	case <-time.After(in.patience):
		fmt.Fprintf(in.notes, "wordcount: waiting for standard input; to count Go's source tree instead, add <%s\n", os.DevNull)
		err = <-first
	}
	if err == io.EOF {
		fmt.Fprintln(in.notes, "wordcount: standard input is empty, so counting Go's source tree; the argument - prevents this")
		return nil
	}
	return r
}

func (in input) readGoTree(add func([]byte)) (source string, err error) {
	root, err := in.goRoot()
	if err != nil {
		return "", fmt.Errorf("%w, or name a file to read", err)
	}
	tree := os.DirFS(root)
	names, err := realkeys.GoFiles(tree)
	if err != nil {
		return "", fmt.Errorf("%s: %w", root, err)
	}
	r := bufio.NewReaderSize(nil, bufferSize)
	for _, name := range names {
		f, err := tree.Open(name)
		if err == nil {
			r.Reset(f)
			err = splitWords(decodeGo(r), add)
			f.Close()
		}
		if err != nil {
			return "", fmt.Errorf("%s: %w", root, err)
		}
	}
	return fmt.Sprintf(", in the %d Go files of %s", len(names), root), nil
}
