package wire

import (
	"errors"
	"fmt"
	"io"
)

// A decoder buffers and checksums input. After a failure it supplies zeros or
// nothing, so that a decodeFunc need not check each step.
//
// It never reads past the end of the dictionary, though the format does not say
// where that is. Every count and length promises some least number of bytes,
// and the decoder reads no further than has been promised.
type decoder struct {
	r      io.Reader // nil if buf is the whole input, and belongs to the caller
	buf    []byte
	pos    int    // buf[pos:] is yet to be decoded
	summed int    // buf[:summed] is accounted for in sum
	sum    uint32 // of everything so far but the checksums

	base  uint64 // offset of buf[0] in the input
	due   uint64 // offset that the current entry, or other part, has promised to reach
	limit uint64 // offset that it may not pass
	later uint64 // bytes promised after it

	partial          bool // the caller expects buf to end early, and wants no message made
	rules            Rules
	depth            int // tables that enclose this one
	slices, pointers int // that enclose the current value; a map counts as a pointer

	tail      [len(endMark)]byte // the last bytes read
	lent      []byte             // see lendString
	postponed []postponed
	misfit    error // the first value that the program's type cannot take, unless it proves to be damage
	readErr   error // the reader's own, if it has failed
	err       error // the first failure
}

func (d *decoder) offset() uint64 { return d.base + uint64(d.pos) }

func (d *decoder) damaged(format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf("%w: %s, before byte %d", ErrCorrupt, fmt.Sprintf(format, args...), d.offset())
	}
}

// tooLarge notes a number that a type cannot hold.
func (d *decoder) tooLarge(number any, want *form) {
	if d.misfit == nil {
		d.misfit = fmt.Errorf("%w: in %s, %v does not fit the program's %v", ErrType, subject(want.path), number, want.typ)
	}
}

// descend adds one to a depth, for a value with n elements, and reports whether all is still well.
func (d *decoder) descend(depth *int, limit, n int) bool {
	if *depth++; *depth > limit && n > 0 {
		d.damaged("values nest over %d deep", limit)
	}
	return d.err == nil
}

// begin starts a part of at least size bytes, which at least later bytes follow.
func (d *decoder) begin(size, later uint64) bool {
	d.limit, d.later = d.due+maxEntry, later
	return d.claim(size)
}

// claim records a promise of n more bytes, and reports whether all is still well.
func (d *decoder) claim(n uint64) bool {
	if d.due += n; d.due > d.limit {
		d.damaged("an entry claims over %d bytes", maxEntry)
	}
	return d.err == nil
}

// substantiate must succeed before memory is allocated on the strength of a
// promise. It makes sure that half of the promised bytes have really arrived.
// To ask for all of them every time would take a read for each small slice.
func (d *decoder) substantiate() bool {
	return d.due/2 <= d.base+uint64(len(d.buf)) || d.fill(int(d.due-d.offset()))
}

// take returns the next n bytes, which must have been promised, or nil after a
// failure. They are valid until the next read.
func (d *decoder) take(n int) []byte {
	if len(d.buf)-d.pos < n && !d.fill(n) {
		return nil
	}
	d.pos += n
	return d.buf[d.pos-n : d.pos]
}

// discard passes over n bytes, which must have been promised.
func (d *decoder) discard(n uint64) {
	for ; n > 0 && d.err == nil; n -= min(n, bufferSize/2) {
		d.take(int(min(n, bufferSize/2)))
	}
}

var zeros [8]byte

// next is take for up to 8 bytes, which are zero after a failure.
func (d *decoder) next(n int) []byte {
	if len(d.buf)-d.pos < n && !d.fill(n) {
		return zeros[:]
	}
	d.pos += n
	return d.buf[d.pos-n:]
}

// length reads the number of elements that follow, each of at least that many
// bytes. It returns false for nil, and after a failure.
func (d *decoder) length(each uint64, bias lengthBias) (n int, ok bool) {
	b := d.next(1)[0]
	x := uint64(b & 0x7f)
	for shift := 7; b >= 0x80 && d.claim(1); shift += 7 {
		b = d.next(1)[0]
		x |= uint64(b&0x7f) << shift
		if b == 0 || x > maxEntry || shift == 28 && b >= 0x80 {
			d.damaged("a length is malformed or over %d", maxEntry)
		}
	}
	if x < uint64(bias) || d.err != nil || !d.claim((x-uint64(bias))*each) {
		return 0, false
	}
	return int(x - uint64(bias)), true
}

// verify reads a checksum, and reports whether all is still well.
func (d *decoder) verify(part string) bool {
	field := d.take(checksumSize)
	if field == nil {
		return false
	}
	d.sum = checksum(d.sum, d.buf[d.summed:d.pos-checksumSize])
	d.summed = d.pos
	if le.Uint32(field) != d.sum {
		d.damaged("the checksum of the %s is wrong", part)
	}
	return d.err == nil
}

// fill reads until n bytes are waiting. The buffer grows only when it is full,
// so a false promise costs no more memory than the input has bytes.
func (d *decoder) fill(n int) bool {
	if d.err != nil {
		return false
	}
	if d.r == nil {
		if len(d.buf)-d.pos < n && d.partial {
			d.err = ErrTruncated
		} else if len(d.buf)-d.pos < n {
			d.remember(d.buf)
			d.err = notEOF(d.explain(io.EOF))
		}
		return d.err == nil
	}
	d.sum = checksum(d.sum, d.buf[d.summed:d.pos])
	d.buf = d.buf[:copy(d.buf, d.buf[d.pos:])]
	d.base, d.pos, d.summed = d.offset(), 0, 0

	for idle := 0; len(d.buf) < n; {
		have := len(d.buf)
		if have == cap(d.buf) {
			old := d.buf
			d.buf = append(make([]byte, 0, have+min(have, max(n-have, have/4))), old...)
			clear(old)
		}
		end := int(min(uint64(cap(d.buf)), d.due+d.later-d.base))
		got, err := d.r.Read(d.buf[have:end])
		d.buf = d.buf[:have+got]
		d.remember(d.buf[have:])
		if idle++; got > 0 {
			idle = 0
		} else if idle == maxIdleReads && err == nil {
			err = io.ErrNoProgress
		}
		// An error counts even if it comes with the last bytes needed. It may be
		// that of a checksum over them.
		if err != nil && (err != io.EOF || len(d.buf) < n) {
			d.err = d.explain(err)
			return false
		}
	}
	return true
}

// maxIdleReads is the number of reads in a row that may return nothing at all.
const maxIdleReads = 100

// remember updates the tail with bytes that have just arrived.
func (d *decoder) remember(fresh []byte) {
	fresh = fresh[max(len(fresh)-len(d.tail), 0):]
	copy(d.tail[copy(d.tail[:], d.tail[len(fresh):]):], fresh)
}

// explain returns the error for a failed read.
func (d *decoder) explain(err error) error {
	read := d.base + uint64(len(d.buf))
	switch {
	case err == io.EOF && read == 0:
		return fmt.Errorf("%w: it is empty (%w)", ErrTruncated, io.EOF)
	case err == io.EOF && string(d.tail[:]) == endMark:
		return fmt.Errorf("%w: its entries run past its end, at byte %d", ErrCorrupt, read)
	case err == io.EOF:
		err = io.ErrUnexpectedEOF
	default:
		d.readErr = fmt.Errorf("aviary: cannot load: %w", notEOF(err))
		if !errors.Is(err, io.ErrUnexpectedEOF) {
			return d.readErr
		}
	}
	return fmt.Errorf("%w: it stops after %d bytes (%w)", ErrTruncated, read, notEOF(err))
}

// wipe zeroes every copy of the input.
func (d *decoder) wipe() {
	if d.r != nil {
		clear(d.buf[:cap(d.buf)])
	}
	clear(d.lent[:cap(d.lent)])
	for _, p := range d.postponed {
		clear(p.data)
	}
	*d = decoder{}
}
