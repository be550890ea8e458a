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
// has reached the disk. A new file is private to its owner; one that exists is open
// to no one that it was closed to. If name is a symbolic link, its target is replaced.
//
// An error is a *fs.PathError for name.
func Write(name string, fill func(io.Writer) error) error {
	op := "save"
	err := write(name, fill, &op)
	// Functions like os.IsNotExist look through one layer only.
	switch e := err.(type) {
	case nil:
		return nil
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	return &fs.PathError{Op: op, Path: name, Err: err}
}

// write sets op if the error alone would mislead.
func write(given string, fill func(io.Writer) error, op *string) error {
	name, old, err := resolve(given)
	if err != nil {
		return err
	}
	if err := checkWritable(given, old != nil); err != nil {
		return err
	}
	dir, _ := filepath.Split(name)
	dir = cmp.Or(dir, ".")

	// Without the right to read the directory, a rename in it could not be made to last.
	d, err := openDir(dir)
	if err != nil {
		if !errors.Is(err, fs.ErrNotExist) {
			*op = "open the directory of"
		}
		return err
	}
	defer d.close()

	f, err := os.CreateTemp(dir, ".aviary-*.tmp") // mode 0600
	if err != nil {
		if old != nil {
			*op = "create a temporary file beside"
		}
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
		if err := inherit(f, name, old); err != nil {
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
	if err := d.sync(); err != nil {
		return fmt.Errorf("the file is replaced, but may not survive a power failure: %w", err)
	}
	return nil
}

// checkWritable opens a file as os.WriteFile would, but changes nothing. A rename
// needs only the directory's permission, and would pass over the file's own, and over
// the system's rules for links and files in a shared directory.
func checkWritable(name string, exists bool) error {
	flag := os.O_WRONLY
	if exists {
		flag |= os.O_CREATE // some of those rules apply only then
	}
	f, err := os.OpenFile(name, flag, 0o600)
	if err == nil {
		return f.Close()
	}
	if !exists && errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

var errDescriptor = errors.New("the name stands for an open descriptor; use Save to write to one")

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
		dir, _ := filepath.Split(name)
		if holdsDescriptors(cmp.Or(dir, ".")) {
			return "", nil, errDescriptor
		}
		target, err := os.Readlink(name)
		if err != nil {
			return "", nil, err
		}
		if name, err = follow(dir, target); err != nil {
			return "", nil, err
		}
	}
	return "", nil, errors.New("too many levels of symbolic links")
}
