package main

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/require"
)

// treeWords are the words of the source tree that inputOf makes.
const treeWords = "package a stray bytes package b"

// inputOf returns an input whose standard input is a file of the given mode.
func inputOf(t *testing.T, mode fs.FileMode, text string) input {
	root := t.TempDir()
	require.NoError(t, os.CopyFS(root, fstest.MapFS{
		"a.go":        {Data: []byte("\xff\xfepackage a // stray\xe9\x00bytes")},
		"b.go/b.go":   {Data: []byte("package b")},
		"b.go/README": {Data: []byte("not Go")},
	}))
	stdin, err := fstest.MapFS{"stdin": {Mode: mode, Data: []byte(text)}}.Open("stdin")
	require.NoError(t, err)
	return input{stdin, io.Discard, time.Hour, func() (string, error) { return root, nil }}
}

func read(t *testing.T, in input, names ...string) string {
	var words []string
	_, err := in.read(names, func(word []byte) { words = append(words, string(word)) })
	require.NoError(t, err)
	return strings.Join(words, " ")
}

func TestWithNoArgumentItReadsWhatIsRedirectedOrElseGo(t *testing.T) {
	for _, c := range []struct {
		mode       fs.FileMode
		text, want string
	}{
		{0, "a file", "a file"},
		{0, "", ""},
		{fs.ModeNamedPipe, "a pipe", "a pipe"},
		{fs.ModeSocket, "a socket", "a socket"},
		{fs.ModeNamedPipe, "", treeWords},
		{fs.ModeDevice | fs.ModeCharDevice, "a terminal", treeWords},
	} {
		require.Equal(t, c.want, read(t, inputOf(t, c.mode, c.text)), c.mode)
		require.Equal(t, c.text, read(t, inputOf(t, c.mode, c.text), "-"), c.mode)
	}
}

func TestPassingOverAnEmptyPipeIsAnnounced(t *testing.T) {
	var out, notes strings.Builder
	in := inputOf(t, fs.ModeNamedPipe, "")
	in.notes = &notes
	require.NoError(t, run(&out, in, nil, 0))
	require.Contains(t, notes.String(), "standard input is empty")
	require.Contains(t, out.String(), "6 words, 5 distinct, in the 2 Go files of ")
}

// A silentPipe gives nothing until a note has been written to it.
type silentPipe struct {
	fs.File
	note  string
	noted chan struct{}
}

func (p *silentPipe) Read(b []byte) (int, error) {
	<-p.noted
	return p.File.Read(b)
}

func (p *silentPipe) Write(note []byte) (int, error) {
	p.note = string(note)
	close(p.noted)
	return len(note), nil
}

func TestASlowPipeIsWaitedForWithANote(t *testing.T) {
	in := inputOf(t, fs.ModeNamedPipe, "at last")
	pipe := &silentPipe{File: in.stdin, noted: make(chan struct{})}
	in.stdin, in.notes, in.patience = pipe, pipe, 0
	require.Equal(t, "at last", read(t, in))
	require.Contains(t, pipe.note, "waiting for standard input")
}

func TestErrorsNameStandardInputAndTheMissingTree(t *testing.T) {
	require.ErrorContains(t, run(io.Discard, inputOf(t, fs.ModeNamedPipe, "caf\xe9"), nil, 20), "standard input: line 1")

	in := inputOf(t, fs.ModeCharDevice, "")
	in.goRoot = func() (string, error) { return "", errors.New("no Go here") }
	require.EqualError(t, run(io.Discard, in, nil, 20), "no Go here, or name a file to read")
}
