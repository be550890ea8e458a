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
	description, err := describe[K, V]()
	if err != nil {
		return err
	}
	c, size := compiler{}.counted(reflect.TypeFor[entry[K, V]]())

	e := &encoder{w: w, buf: make([]byte, 0, bufferSize)}
	current := make([]entry[K, V], 1)
	defer clear(e.buf[:bufferSize])
	defer clear(current)

	write(e, signature)
	le.PutUint32(e.next(4), version)
	le.PutUint32(e.next(4), uint32(len(description)))
	le.PutUint64(e.next(8), uint64(count))
	e.seal()
	write(e, description)
	e.seal()

	yielded := 0
	for current[0].key, current[0].value = range all {
		if yielded++; yielded > count {
			break
		}
		if e.size = 0; !e.claim(size) {
			break
		}
		c.encode(e, unsafe.Pointer(&current[0]))
	}
	if yielded != count {
		e.fail(fmt.Errorf("aviary: the dictionary changed while its %d entries were being saved", count))
	}
	e.seal()
	write(e, endMark)
	e.flush()
	return e.err
}
