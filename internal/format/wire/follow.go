package wire

import (
	"fmt"
	"io"
	"reflect"
	"unsafe"
)

// A referent is what a pointer, a map or a slice refers to.
type referent struct {
	form    *form
	address unsafe.Pointer
	len     int
}

// A trail is an encoder's way from the start of an entry to the current value.
type trail struct {
	slices, pointers int      // on it; a map counts as a pointer
	landmark         referent // the one at the last depth that was a power of two

	// A value that shares its parts can take far more bytes than it has memory. So before an
	// entry grows large, a dry run measures it, and remembers the sizes of its large parts.
	entry func(*encoder)      // encodes the current one again, or is nil if it has been measured
	sizes map[referent]uint64 // nil except in a dry run
}

const measuredFrom, rememberedFrom = 4 << 20, 4 << 10 // bytes

// follow calls encode, which writes what r refers to, unless that contains itself or is past a limit.
//
// A value that contains itself leads down a trail that repeats. Brent's method notices that
// within three times round, and keeps no set.
func (e *encoder) follow(r referent, encode func()) {
	depth, limit := &e.pointers, maxPointers
	if r.form.kind == reflect.Slice {
		depth, limit = &e.slices, maxSlices
	}
	switch {
	case r == e.landmark:
		e.fail(fmt.Errorf("aviary: cannot save a %v that contains itself", r.form.typ))
	case *depth == limit:
		e.fail(fmt.Errorf("aviary: cannot save a %v that contains itself or nests over %d deep", r.form.typ, limit))
	case e.size > measuredFrom && e.entry != nil && r.form.kind != reflect.Slice:
		dry := encoder{w: io.Discard, buf: make([]byte, 0, bufferSize), Style: e.Style, trail: trail{sizes: map[referent]uint64{}}}
		e.entry(&dry)
		dry.wipe()
		e.entry = nil
		e.fail(dry.err)
	}
	if size, known := e.sizes[r]; known || e.err != nil {
		e.claim(size)
		return
	}

	landmark, before := e.landmark, e.size
	*depth++
	if n := e.slices + e.pointers; n&(n-1) == 0 {
		e.landmark = r
	}
	encode()
	*depth--
	if e.landmark = landmark; e.sizes != nil && e.size-before >= rememberedFrom {
		e.sizes[r] = e.size - before
	}
}
