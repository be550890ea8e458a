package pagecache

import (
	"errors"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Reads drops a file from the cache, calls f, and returns the number of its pages that have come back.
// It returns [errors.ErrUnsupported] if they cannot be dropped, as in a file system that is in memory.
func Reads(name string, f func()) (int, error) {
	file, err := os.Open(name)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	if err := errors.Join(file.Sync(), unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED)); err != nil {
		return 0, err
	}
	if n, err := cached(file); err != nil || n > 0 {
		return 0, errors.Join(errors.ErrUnsupported, err)
	}
	f()
	return cached(file)
}

func cached(file *os.File) (n int, err error) {
	info, err := file.Stat()
	if err != nil {
		return 0, err
	}
	data, err := unix.Mmap(int(file.Fd()), 0, int(info.Size()), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return 0, err
	}
	defer unix.Munmap(data)
	pages := make([]byte, (len(data)+os.Getpagesize()-1)/os.Getpagesize())
	if _, _, errno := unix.Syscall(unix.SYS_MINCORE, uintptr(unsafe.Pointer(&data[0])), uintptr(len(data)), uintptr(unsafe.Pointer(&pages[0]))); errno != 0 {
		return 0, errno
	}
	for _, page := range pages {
		n += int(page & 1)
	}
	return n, nil
}
