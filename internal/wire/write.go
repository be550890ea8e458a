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
	current := make([]entry[K, V], 1)
	defer clear(current)
	return s.write(w, count, func(yield func(unsafe.Pointer) bool) {
		all(func(key K, value V) bool {
			current[0].key, current[0].value = key, value
			return yield(unsafe.Pointer(&current[0]))
		})
	})
}

func (s *schema) write(w io.Writer, count int, entries iter.Seq[unsafe.Pointer]) error {
	e := &encoder{w: w, buf: make([]byte, 0, bufferSize)}
	defer clear(e.buf[:bufferSize])

	write(e, signature)
	le.PutUint32(e.next(4), version)
	le.PutUint32(e.next(4), uint32(len(s.description)))
	le.PutUint64(e.next(8), uint64(count))
	e.seal()
	write(e, s.description)
	e.seal()

	yielded := 0
	for p := range entries {
		yielded++
		if e.size = 0; yielded > count || !e.claim(s.least) {
			break
		}
		s.encode(e, p)
	}
	if yielded != count {
		e.fail(fmt.Errorf("aviary: the dictionary changed while its %d entries were being saved", count))
	}
	e.seal()
	write(e, endMark)
	e.flush()
	return e.err
}
