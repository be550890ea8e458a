package frozen

import (
	"errors"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"unsafe"
)

// A source is the bytes of a file, which another program may change or cut short at any time. So
// whatever an answer rests on is copied first, and the copy is what is checked and used.
type source struct {
	// Either memory or file has the bytes. The first is no slice, so that reflection, as in a
	// printer or DeepEqual, cannot reach pages that are gone.
	memory unsafe.Pointer
	file   *os.File
	length uint64

	mapped bool // the memory is a mapping of ours
	closed atomic.Bool
}

// all returns the bytes of a source that is in memory. They may be read only under guard.
func (s *source) all() []byte { return unsafe.Slice((*byte)(s.memory), s.length) }

// guard calls read, and returns an error if it touches a page that is gone: because the Map has been
// closed, the file has been cut short, or the disk has failed.
func (s *source) guard(read func() error) (err error) {
	if s.closed.Load() {
		return os.ErrClosed
	}
	defer func(was bool) {
		if debug.SetPanicOnFault(was); isFault(recover()) {
			err = errCutShort
		}
		if err != nil && s.closed.Load() { // this also keeps s, and so its mapping, alive until now
			err = os.ErrClosed
		}
	}(debug.SetPanicOnFault(true))
	return read()
}

var errCutShort = truncated("it was cut short while it was open, or the disk has failed")

// isFault takes the result of recover, and resumes any other panic. It goes by the message and not
// by the address, which an emulator such as qemu-arm leaves out. No code of a user's runs under guard.
func isFault(recovered any) bool {
	err, ok := recovered.(runtime.Error)
	if recovered != nil && (!ok || !strings.Contains(err.Error(), "invalid memory address")) {
		panic(recovered)
	}
	return ok
}

// read fills b from an offset. The bytes must be within the source's length.
func (s *source) read(b []byte, offset uint64) error {
	if s.file == nil {
		copy(b, s.all()[offset:])
		return nil
	}
	_, err := s.file.ReadAt(b, int64(offset))
	if errors.Is(err, io.EOF) {
		return errCutShort
	}
	return err
}

// peek returns the bytes from an offset up to end, or at least n of them if there are so many. They
// may be in room, or else are liable to change.
func (s *source) peek(offset, end uint64, n int, room *[]byte) ([]byte, error) {
	if s.file == nil {
		return s.all()[offset:end], nil
	}
	b := resize(room, int(min(uint64(n), end-offset)))
	return b, s.read(b, offset)
}

// release closes s. Readers may be running.
func (s *source) release() error {
	switch {
	case s.closed.Swap(true):
		return os.ErrClosed
	case s.mapped:
		return s.revoke()
	case s.file != nil:
		return s.file.Close()
	}
	return nil
}
