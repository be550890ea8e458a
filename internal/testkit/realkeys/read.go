package realkeys

import (
	"bytes"
	"go/scanner"
	"go/token"
	"io/fs"
	"math/rand/v2"
	"path"
	"strings"
	"unicode"
)

// A scan passes each key in a file to add, which must copy what it keeps.
type scan func(source []byte, add func(key []byte))

func scanWords(source []byte, add func([]byte)) {
	separates := func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	for word := range bytes.FieldsFuncSeq(bytes.ToLower(source), separates) {
		add(word)
	}
}

// scanIdentifiers reads past errors, since some of the compiler's tests are not
// valid Go.
func scanIdentifiers(source []byte, add func([]byte)) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	for {
		switch _, kind, name := s.Scan(); kind {
		case token.IDENT:
			add([]byte(name))
		case token.EOF:
			return
		}
	}
}

func scanLines(source []byte, add func([]byte)) {
	for line := range bytes.Lines(source) {
		if line = bytes.TrimSpace(line); len(line) > 0 {
			add(line)
		}
	}
}

func readText(tree fs.FS) ([]string, error) {
	var b strings.Builder
	err := eachGoFile(tree, func(source []byte) {
		scanWords(source, func(word []byte) {
			b.Write(word)
			b.WriteByte(' ')
		})
	})
	return strings.Fields(b.String()), err
}

// distinct returns a function that reads one of each key that scan finds.
func distinct(scan scan) func(fs.FS) ([]string, error) {
	return func(tree fs.FS) ([]string, error) {
		var keys []string
		seen := map[string]bool{}
		add := func(b []byte) {
			if !seen[string(b)] {
				key := string(b)
				seen[key], keys = true, append(keys, key)
			}
		}
		err := eachGoFile(tree, func(source []byte) { scan(source, add) })
		return shuffle(keys), err
	}
}

func readPaths(tree fs.FS) ([]string, error) {
	var keys []string
	err := fs.WalkDir(tree, ".", func(name string, _ fs.DirEntry, err error) error {
		keys = append(keys, path.Join("/usr/lib/go/src", name))
		return err
	})
	return shuffle(keys), err
}

// shuffle makes every prefix of keys a fair sample of them, the same each time.
func shuffle(keys []string) []string {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(keys), func(i, j int) { keys[i], keys[j] = keys[j], keys[i] })
	return keys
}
