package wire

import (
	"fmt"
	"io"
	"iter"
	"reflect"
	"unsafe"
)

// Write saves the count entries that all yields. It checks the types before it
// writes anything, and after any other failure it leaves the output without its
// end, so that Read will refuse it.
func Write[K comparable, V any](w io.Writer, count int, all iter.Seq2[K, V]) error {
	s, err := schemaOf(reflect.TypeFor[entry[K, V]]())
	if err != nil {
		return err
	}
	group := newGroup[K, V]()
	defer clear(group)
	return s.write(w, count, func(yield func(unsafe.Pointer, int) bool) {
		n := 0
		for key, value := range all {
			group[n].key, group[n].value = key, value
			if n++; n == len(group) {
				if !yield(unsafe.Pointer(&group[0]), n) {
					return
				}
				n = 0
			}
		}
		yield(unsafe.Pointer(&group[0]), n)
	})
}

// touch reads the first byte of each string in a group. Those bytes lie all
// over the heap, and in so tight a loop their cache misses overlap, where
// encoding would wait for each in turn.
//
//go:noinline
func (s *schema) touch(first unsafe.Pointer, n int) (sum byte) {
	for _, offset := range s.strings {
		for i := range uintptr(n) {
			if text := *(*string)(unsafe.Add(first, i*s.stride+offset)); text != "" {
				sum += text[0]
			}
		}
	}
	return sum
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

// write saves groups of entries, each given as its first entry and its length.
func (s *schema) write(w io.Writer, count int, groups iter.Seq2[unsafe.Pointer, int]) error {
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
	for first, n := range groups {
		if yielded += n; yielded > count || e.err != nil {
			break
		}
		s.touch(first, n)
		for i := range uintptr(n) {
			if e.size = 0; e.claim(s.least) {
				s.encode(e, unsafe.Add(first, i*s.stride))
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
