//go:build unix

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
)

// inherit gives f the owner, group and permissions of the file it replaces, as
// far as this process may.
func inherit(f *os.File, old fs.FileInfo) error {
	mode, ids := old.Mode().Perm(), old.Sys().(*syscall.Stat_t)
	if f.Chown(int(ids.Uid), int(ids.Gid)) != nil && f.Chown(-1, int(ids.Gid)) != nil {
		mode &^= 0o070 // they were granted to another group
	}
	if now, err := f.Stat(); err == nil && now.Mode().Perm() == old.Mode().Perm() {
		return nil // a file system with one mode for all files may refuse Chmod
	}
	return f.Chmod(mode)
}

// syncDir makes a rename within dir durable, on file systems that need and
// offer that.
func syncDir(dir string) error {
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer d.Close()
	if err := d.Sync(); !errors.Is(err, syscall.EINVAL) && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	return nil
}
