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
func Write(w io.Writer, t view.Types, count int, runs iter.Seq[view.Run], style Style) error {
	s, err := SchemaOf(t)
	if err != nil {
		return err
	}
	e := newEncoder(w, count, style)
	defer e.wipe()

	write(e, signature)
	le.PutUint32(e.next(4), s.version)
	le.PutUint32(e.next(4), uint32(len(s.Description)))
	le.PutUint64(e.next(8), uint64(count))
	e.seal()
	write(e, s.Description)
	e.seal()

	yielded := 0
	if style.Canonical {
		var all sorter
		e.divert(&all.out, func() {
			yielded = s.writeEntries(&all.out, count, runs, func(start int) { all.entries = append(all.entries, sorted{start: start, end: len(all.out.buf)}) })
		})
		all.sort(all.entries)
		for _, entry := range all.entries {
			write(e, all.bytesOf(entry))
		}
		all.out.wipe()
	} else {
		yielded = s.writeEntries(e, count, runs, nil)
	}
	if yielded != count {
		e.fail(fmt.Errorf("aviary: the dictionary changed while its %d entries were being saved", count))
	}
	e.seal()
	write(e, endMark)
	e.send()
	return e.err
}

// writeEntries returns the number that runs yields, or one over count. Unless it is nil, it
// calls wrote with the place in e.buf of each.
func (s *Schema) writeEntries(e *encoder, count int, runs iter.Seq[view.Run], wrote func(start int)) (yielded int) {
	var key, value unsafe.Pointer
	entry := func(e *encoder) {
		if e.size = 0; e.claim(s.least) {
			s.encodeKey(e, key)
			s.encodeValue(e, value)
		}
	}
	if s.padded {
		entry = func(e *encoder) { encodePadding(e, nil) }
	}
	for run := range runs {
		if yielded += run.Len(); yielded > count || e.err != nil {
			break
		}
		s.touch(&run)
		for i := range run.Len() {
			start := len(e.buf)
			key, value, e.entry = run.Key(i), run.Value(i), entry
			if entry(e); wrote != nil {
				wrote(start)
			}
		}
	}
	return yielded
}

// touch reads the first byte of each string in a run. Those bytes lie all
// over the heap, and in so tight a loop their cache misses overlap, where
// encoding would wait for each in turn.
//
//go:noinline
func (s *Schema) touch(r *view.Run) (sum byte) {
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

// stringOffsets returns the offsets of f's strings, if f is one or a struct.
func stringOffsets(f *form, base uintptr) (offsets []uintptr) {
	if f.kind == reflect.String {
		return []uintptr{base}
	}
	for _, field := range f.fields {
		offsets = append(offsets, stringOffsets(field.form, base+field.offset)...)
	}
	return offsets
}
