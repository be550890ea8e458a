//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// inherit does nothing: here a file takes its permissions from its directory.
func inherit(*os.File, string, fs.FileInfo) error { return nil }

// syncDir does nothing: here package os cannot flush a directory.
func syncDir(string) error { return nil }
