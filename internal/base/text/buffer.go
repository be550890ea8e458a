package text

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/inline"
)

const (
	minBuffer = 64
	maxBuffer = 2048 // all that one string can keep alive
)

// A Buffer makes strings of short Keys, many to an allocation. It never writes
// a byte of one again, so they are good for ever. The zero value is ready to use.
type Buffer struct {
	data []byte
	used int
}

// String returns the string of a short Key.
func (b *Buffer) String(k Key) (s string) {
	inline.Do2(func() {
		if len(b.data)-b.used < MaxShort {
			b.renew()
		}
		p := unsafe.Add(unsafe.Pointer(unsafe.SliceData(b.data)), b.used)
		s = stringAt(p, k.unpack(p))
		b.used += len(s)
	})
	return s
}

//go:noinline
func (b *Buffer) renew() {
	b.data, b.used = make([]byte, min(max(2*len(b.data), minBuffer), maxBuffer)), 0
}

// stringAt is unsafe.String without its checks.
func stringAt(p unsafe.Pointer, n int) string {
	return *(*string)(unsafe.Pointer(&struct {
		data unsafe.Pointer
		len  int
	}{p, n}))
}
