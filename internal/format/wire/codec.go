package wire

import (
	"fmt"
	"reflect"
	"unsafe"
)

// A codec writes and reads the values of one type. It works through pointers
// because reflection may not set an unexported field. The value that decode
// fills is zero beforehand.
type codec struct {
	encode func(*encoder, unsafe.Pointer)
	decode func(*decoder, unsafe.Pointer)
}

// A compiler makes the codecs of types that describe has accepted. It holds
// those made so far, and those under way, to which a recursive type refers.
type compiler map[reflect.Type]*codec

func (made compiler) codec(t reflect.Type) *codec {
	c := made[t]
	if c == nil {
		c = new(codec)
		made[t] = c
		*c = *made.compile(t)
	}
	return c
}

func (made compiler) compile(t reflect.Type) *codec {
	switch kind := t.Kind(); {
	case marshals(t):
		return binaryCodec(t)
	case kind == reflect.Pointer:
		return pointerCodec(t.Elem())
	case kind == reflect.Slice && isByte(t.Elem()):
		return byteSliceCodec
	case kind == reflect.Slice:
		return made.sliceCodec(t)
	case least(t) == 0:
		return &codec{func(*encoder, unsafe.Pointer) {}, func(*decoder, unsafe.Pointer) {}}
	case kind == reflect.Array && isByte(t.Elem()):
		return byteArrayCodec(t.Len())
	case kind == reflect.Array:
		return arrayCodec(made.codec(t.Elem()), t.Len(), t.Elem().Size())
	case kind == reflect.Struct:
		return made.structCodec(t)
	}
	return scalars[t.Kind()].codec
}

// counted returns the codec for an entry or a slice's element, and the fewest
// bytes that it writes. That is never zero, or a short file could claim any
// number of them.
func (made compiler) counted(t reflect.Type) (*codec, uint64) {
	if n := least(t); n > 0 {
		return made.codec(t), n
	}
	return &codec{
		func(e *encoder, _ unsafe.Pointer) { e.next(1)[0] = 0 },
		func(d *decoder, _ unsafe.Pointer) {
			if b := d.next(1)[0]; b != 0 {
				d.damaged("an empty value is %d", b)
			}
		},
	}, 1
}

// least returns the fewest bytes that a value of type t takes, or just over
// maxEntry if that is less.
func least(t reflect.Type) uint64 {
	const ceiling = maxEntry + 1
	switch kind := t.Kind(); {
	case marshals(t), kind == reflect.Pointer, kind == reflect.Slice:
		return 1
	case kind == reflect.Array:
		return min(min(uint64(t.Len()), ceiling)*least(t.Elem()), ceiling)
	case kind == reflect.Struct:
		var sum uint64
		for _, f := range savedFields(t) {
			sum += least(f.Type)
		}
		return min(sum, ceiling)
	}
	return scalars[t.Kind()].least
}

func isByte(t reflect.Type) bool { return t.Kind() == reflect.Uint8 && !marshals(t) }

func (made compiler) structCodec(t reflect.Type) *codec {
	type field struct {
		*codec
		offset uintptr
	}
	var fields []field
	for _, f := range savedFields(t) {
		fields = append(fields, field{made.codec(f.Type), f.Offset})
	}
	return &codec{
		func(e *encoder, p unsafe.Pointer) {
			for _, f := range fields {
				f.encode(e, unsafe.Add(p, f.offset))
			}
		},
		func(d *decoder, p unsafe.Pointer) {
			for _, f := range fields {
				f.decode(d, unsafe.Add(p, f.offset))
			}
		},
	}
}

func (c *codec) encodeEach(e *encoder, first unsafe.Pointer, n int, stride uintptr) {
	for i := 0; i < n && e.err == nil; i++ {
		c.encode(e, unsafe.Add(first, uintptr(i)*stride))
	}
}

func (c *codec) decodeEach(d *decoder, first unsafe.Pointer, n int, stride uintptr) {
	for i := 0; i < n && d.err == nil; i++ {
		c.decode(d, unsafe.Add(first, uintptr(i)*stride))
	}
}

func arrayCodec(elem *codec, n int, stride uintptr) *codec {
	return &codec{
		func(e *encoder, p unsafe.Pointer) { elem.encodeEach(e, p, n, stride) },
		func(d *decoder, p unsafe.Pointer) { elem.decodeEach(d, p, n, stride) },
	}
}

func (made compiler) sliceCodec(t reflect.Type) *codec {
	elem, each := made.counted(t.Elem())
	stride := t.Elem().Size()
	return &codec{
		func(e *encoder, p unsafe.Pointer) {
			s := reflect.NewAt(t, p).Elem()
			if s.IsNil() {
				e.null()
			} else if e.length(s.Len(), each, nilable) && s.Len() > 0 {
				if e.depth++; e.depth > maxDepth {
					e.fail(fmt.Errorf("aviary: cannot save a %v that contains itself or nests over %d deep", t, maxDepth))
				}
				elem.encodeEach(e, s.UnsafePointer(), s.Len(), stride)
				e.depth--
			}
		},
		func(d *decoder, p unsafe.Pointer) {
			n, ok := d.length(each, nilable)
			if !ok || !d.substantiate() {
				return
			}
			s := reflect.MakeSlice(t, n, n)
			reflect.NewAt(t, p).Elem().Set(s)
			if d.depth++; d.depth > maxDepth && n > 0 {
				d.damaged("slices nest over %d deep", maxDepth)
			}
			elem.decodeEach(d, s.UnsafePointer(), n, stride)
			d.depth--
		},
	}
}

func byteArrayCodec(n int) *codec {
	return &codec{
		func(e *encoder, p unsafe.Pointer) { write(e, unsafe.Slice((*byte)(p), n)) },
		func(d *decoder, p unsafe.Pointer) { copy(unsafe.Slice((*byte)(p), n), d.take(n)) },
	}
}

var byteSliceCodec = &codec{
	func(e *encoder, p unsafe.Pointer) {
		if b := *(*[]byte)(p); b == nil {
			e.null()
		} else if e.length(len(b), 1, nilable) {
			write(e, b)
		}
	},
	func(d *decoder, p unsafe.Pointer) {
		if n, ok := d.length(1, nilable); ok {
			*(*[]byte)(p) = append([]byte{}, d.take(n)...)
		}
	},
}
