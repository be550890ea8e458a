package wire

import (
	"encoding/binary"
	"fmt"
	"io"
)

// A lengthBias is added to a length, to leave 0 for nil where that can occur.
type lengthBias uint64

const (
	notNilable lengthBias = 0
	nilable    lengthBias = 1
)

// A Style is how to write a dictionary. The zero value is Save's.
type Style struct {
	// Canonical makes equal values give equal bytes, by sorting the entries of the tables in them
	// and writing every lock as unlocked.
	Canonical bool

	depth int // tables that enclose this one
}

// An encoder buffers and checksums output. After a failure it discards
// whatever it is given, so that an encodeFunc need not check each step.
type encoder struct {
	w      io.Writer // nil if buf is to hold all the output
	buf    []byte
	summed int    // buf[:summed] is accounted for in sum
	sum    uint32 // of everything so far but the checksums
	size   uint64 // of the current entry, as far as its lengths have told
	err    error  // the first failure
	Style
	trail

	scratch Buffer              // for the bytes of an opaque value
	sorters map[*form][]*sorter // that are not in use
}

// newEncoder returns an encoder for a number of entries. If they are few it begins
// with a small buffer, since a table that is a value in another is saved on its own.
func newEncoder(w io.Writer, count int, s Style) *encoder {
	if count < 100 {
		return &encoder{w: w, buf: make([]byte, 0, 128), Style: s}
	}
	return &encoder{w: w, buf: make([]byte, 0, bufferSize), Style: s}
}

func (e *encoder) wipe() {
	clear(e.buf[:cap(e.buf)])
	clear(e.scratch[:cap(e.scratch)])
	for _, free := range e.sorters {
		for _, s := range free {
			s.wipe()
		}
	}
}

// divert calls encode, which writes a part of e's entry to another encoder.
func (e *encoder) divert(to *encoder, encode func()) {
	to.size, to.err, to.Style, to.trail = e.size, e.err, e.Style, e.trail
	encode()
	e.size, e.err, e.trail = to.size, to.err, to.trail
}

func (e *encoder) fail(err error) {
	if e.err == nil {
		e.err = notEOF(err)
	}
}

// next returns the next n bytes of output to fill in. n must be small.
func (e *encoder) next(n int) []byte {
	if cap(e.buf)-len(e.buf) < n {
		e.flush()
	}
	start := len(e.buf)
	e.buf = e.buf[:start+n]
	return e.buf[start:]
}

func write[T string | []byte](e *encoder, data T) {
	for len(data) > cap(e.buf)-len(e.buf) {
		n := cap(e.buf) - len(e.buf)
		e.buf, data = append(e.buf, data[:n]...), data[n:]
		e.flush()
	}
	e.buf = append(e.buf, data...)
}

// null writes the length of a nil slice or pointer.
func (e *encoder) null() { e.next(1)[0] = 0 }

// length writes the length of n elements, each of at least that many bytes. It
// reports whether to go on and write them.
func (e *encoder) length(n int, each uint64, bias lengthBias) bool {
	if cap(e.buf)-len(e.buf) < binary.MaxVarintLen64 {
		e.flush()
	}
	second := len(e.buf) + 1 // the first byte is counted in the enclosing value
	e.buf = binary.AppendUvarint(e.buf, uint64(n)+uint64(bias))
	return e.claim(uint64(len(e.buf)-second) + min(uint64(n), maxEntry+1)*each)
}

var errEntrySize = fmt.Errorf("aviary: cannot save an entry of over %d bytes", maxEntry)

// claim adds n bytes to the size of the current entry, and reports whether all
// is still well.
func (e *encoder) claim(n uint64) bool {
	if e.size += n; e.size > maxEntry {
		e.fail(errEntrySize)
	}
	return e.err == nil
}

// seal writes a checksum.
func (e *encoder) seal() {
	field := e.next(checksumSize)
	e.sum = checksum(e.sum, e.buf[e.summed:len(e.buf)-checksumSize])
	e.summed = len(e.buf)
	le.PutUint32(field, e.sum)
}

// flush makes room in the buffer.
func (e *encoder) flush() {
	if e.w != nil && cap(e.buf) == bufferSize {
		e.send()
		return
	}
	small, size := e.buf, max(2*cap(e.buf), 64)
	if e.w != nil {
		size = min(2*size, bufferSize)
	}
	e.buf = append(make([]byte, 0, size), small...)
	clear(small[:cap(small)])
}

func (e *encoder) send() {
	e.sum = checksum(e.sum, e.buf[e.summed:])
	if e.err == nil {
		n, err := e.w.Write(e.buf)
		if err == nil && n < len(e.buf) {
			err = io.ErrShortWrite
		}
		if err != nil {
			e.fail(fmt.Errorf("aviary: cannot save: %w", err))
		}
	}
	e.buf, e.summed = e.buf[:0], 0
}

// A Buffer is a writer that leaves no copy behind as it grows.
type Buffer []byte

func (b *Buffer) Write(p []byte) (int, error) {
	if old := *b; cap(old)-len(old) < len(p) {
		*b = append(make([]byte, 0, 2*len(old)+len(p)), old...)
		clear(old[:cap(old)])
	}
	*b = append(*b, p...)
	return len(p), nil
}
