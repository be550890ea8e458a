package atomicfile

import "golang.org/x/sys/unix"

// holdsDescriptors reports whether the links in dir stand for files that a process
// has open, as /proc/self/fd/1 does. To replace the target of one would leave the
// process writing to a file with no name, and lose what it had written.
func holdsDescriptors(dir string) bool {
	var fs unix.Statfs_t
	return unix.Statfs(dir, &fs) == nil && fs.Type == unix.PROC_SUPER_MAGIC
}
