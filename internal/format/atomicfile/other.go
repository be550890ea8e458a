//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// inherit does nothing: here a file takes its permissions from its directory.
func inherit(*os.File, string, fs.FileInfo) error { return nil }

// A directory does nothing: here package os cannot flush one.
type directory struct{}

func openDir(string) (directory, error) { return directory{}, nil }
func (directory) close()                {}
func (directory) sync() error           { return nil }
