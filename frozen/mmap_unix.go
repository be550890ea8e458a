//go:build unix

package frozen

import (
	"math"
	"os"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Opening a pipe must not wait for a writer.
const openFlags = unix.O_NONBLOCK

// tryToMap replaces s's file by a mapping of it, unless the system refuses.
func (s *source) tryToMap() {
	if s.length == 0 || s.length > math.MaxInt {
		return
	}
	size := uintptr(s.length)
	memory, err := unix.MmapPtr(int(s.file.Fd()), 0, nil, size, unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return
	}
	s.file.Close()
	s.memory, s.file, s.mapped = memory, nil, true
	runtime.AddCleanup(s, func(memory unsafe.Pointer) { unix.MunmapPtr(memory, size) }, memory)

	// A lookup in a cold file should wait for its own pages, and not for their neighbours.
	unix.Madvise(s.all(), unix.MADV_RANDOM)
}

// revoke lets go of the file, by mapping inaccessible pages in its place. The addresses stay
// reserved until no reader can have them, or a late one could read another mapping's bytes.
func (s *source) revoke() error {
	_, err := unix.MmapPtr(-1, 0, s.memory, uintptr(s.length), unix.PROT_NONE, unix.MAP_FIXED|unix.MAP_PRIVATE|unix.MAP_ANON)
	runtime.KeepAlive(s)
	return os.NewSyscallError("mmap", err)
}

// expect starts to read some bytes from the disk. They may run past the end.
func (s *source) expect(offset, n uint64) {
	if offset &^= uint64(os.Getpagesize() - 1); s.mapped && offset < s.length {
		unix.Madvise(s.all()[offset:min(offset+n, s.length)], unix.MADV_WILLNEED)
		runtime.KeepAlive(s)
	}
}
