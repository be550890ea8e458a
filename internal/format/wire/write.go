package wire

import (
	"fmt"
	"io"
	"iter"
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/format/view"
)

// Write saves the count entries that runs yields. It checks the types before it
// writes anything, and after any other failure it leaves the output without its
// end, so that Read will refuse it.
func Write(w io.Writer, t view.Types, count int, runs iter.Seq[view.Run]) error {
	s, err := schemaOf(t)
	if err != nil {
		return err
	}
	e := newEncoder(w, count)
	defer e.wipe()

	write(e, signature)
	le.PutUint32(e.next(4), version)
	le.PutUint32(e.next(4), uint32(len(s.description)))
	le.PutUint64(e.next(8), uint64(count))
	e.seal()
	write(e, s.description)
	e.seal()

	yielded := 0
	for run := range runs {
		if yielded += run.Len(); yielded > count || e.err != nil {
			break
		}
		s.touch(&run)
		for i := range run.Len() {
			if e.size = 0; e.claim(s.least) {
				s.key.encode(e, run.Key(i))
				s.value.encode(e, run.Value(i))
			}
		}
	}
	if yielded != count {
		e.fail(fmt.Errorf("aviary: the dictionary changed while its %d entries were being saved", count))
	}
	e.seal()
	write(e, endMark)
	e.send()
	return e.err
}

// touch reads the first byte of each string in a run. Those bytes lie all
// over the heap, and in so tight a loop their cache misses overlap, where
// encoding would wait for each in turn.
//
//go:noinline
func (s *schema) touch(r *view.Run) (sum byte) {
	for _, offset := range s.keyStrings {
		for i := range r.Len() {
			sum += firstByte(unsafe.Add(r.Key(i), offset))
		}
	}
	for _, offset := range s.valueStrings {
		for i := range r.Len() {
			sum += firstByte(unsafe.Add(r.Value(i), offset))
		}
	}
	return sum
}

func firstByte(text unsafe.Pointer) byte {
	if s := *(*string)(text); s != "" {
		return s[0]
	}
	return 0
}

// stringOffsets returns the offsets of t's strings, if t is one or a struct.
func stringOffsets(t reflect.Type, base uintptr) (offsets []uintptr) {
	switch {
	case t.Kind() == reflect.String:
		return []uintptr{base}
	case t.Kind() == reflect.Struct && !marshals(t):
		for _, f := range savedFields(t) {
			offsets = append(offsets, stringOffsets(f.Type, base+f.Offset)...)
		}
	}
	return offsets
}
