// Package atomicfile replaces a file so that, whatever fails and whenever, it
// holds all of its old contents or all of its new ones.
package atomicfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// maxLinks is the longest chain of symbolic links that Linux follows.
const maxLinks = 40

// Write replaces the named file with what fill writes, and returns once that
// has reached the disk. A new file is private to its owner; one that exists
// keeps its permissions. If name is a symbolic link, its target is replaced.
func Write(name string, fill func(io.Writer) error) error {
	name, old, err := resolve(name)
	if err != nil {
		return err
	}
	dir, _ := filepath.Split(name)
	dir = cmp.Or(dir, ".")

	f, err := os.CreateTemp(dir, ".aviary-*.tmp") // mode 0600
	if err != nil {
		return err
	}
	renamed := false
	defer func() { // fill may panic
		if !renamed {
			f.Close()
			os.Remove(f.Name())
		}
	}()

	if err := fill(f); err != nil {
		return err
	}
	if old != nil {
		if err := inherit(f, old); err != nil {
			return err
		}
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(f.Name(), name); err != nil {
		return err
	}
	renamed = true
	if err := syncDir(dir); err != nil {
		return fmt.Errorf("the file is replaced, but may not survive a power failure: %w", err)
	}
	return nil
}

// resolve follows symbolic links to a regular file, or to a name that is free,
// for which it returns no FileInfo. It never cleans a path, since that would
// change the meaning of ".." after a link.
func resolve(name string) (string, fs.FileInfo, error) {
	for range maxLinks + 1 {
		info, err := os.Lstat(name)
		switch {
		case errors.Is(err, fs.ErrNotExist) && name != "":
			return name, nil, nil
		case err != nil:
			return "", nil, err
		case info.Mode().IsRegular():
			return name, info, nil
		case info.Mode()&fs.ModeSymlink == 0:
			return "", nil, errors.New("not a regular file")
		}
		target, err := os.Readlink(name)
		if err != nil {
			return "", nil, err
		}
		if dir, _ := filepath.Split(name); !filepath.IsAbs(target) {
			target = dir + target
		}
		name = target
	}
	return "", nil, errors.New("too many levels of symbolic links")
}
