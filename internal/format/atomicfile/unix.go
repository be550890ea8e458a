//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// inherit gives f the owner, group and access of the named file, which it is to
// replace. What this process may not keep, it narrows.
func inherit(f *os.File, name string, old fs.FileInfo) error {
	mode, ids := old.Mode().Perm(), old.Sys().(*syscall.Stat_t)
	if f.Chown(int(ids.Uid), int(ids.Gid)) != nil {
		f.Chown(-1, int(ids.Gid)) // the result is checked below
	}
	now, err := f.Stat()
	if err != nil {
		return err
	}
	sameGroup := now.Sys().(*syscall.Stat_t).Gid == ids.Gid
	if !sameGroup {
		// The new group was granted nothing, and the old one's members become others.
		mode = mode&0o700 | mode>>3&mode&0o007
	}
	if err := inheritLists(f, name, sameGroup); err != nil {
		return err
	}
	if now, err := f.Stat(); err == nil && now.Mode().Perm() == mode {
		return nil // a file system with one mode for all files may refuse Chmod
	}
	return f.Chmod(mode)
}

// A directory is one that has been opened.
type directory struct{ f *os.File }

func openDir(name string) (directory, error) {
	f, err := os.Open(name)
	return directory{f}, err
}

func (d directory) close() { d.f.Close() }

// sync makes a rename within d durable, on file systems that need and offer that.
func (d directory) sync() error {
	if err := d.f.Sync(); !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}
