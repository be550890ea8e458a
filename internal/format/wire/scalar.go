package wire

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"unsafe"
)

var le = binary.LittleEndian

// scalars has the codec of each kind that has no parts, and the fewest bytes
// that it writes. Floats go as their bits, so -0 and every NaN survive.
var scalars = map[reflect.Kind]struct {
	codec *codec
	least uint64
}{
	reflect.Bool:       {boolCodec, 1},
	reflect.Int8:       {bits8, 1},
	reflect.Uint8:      {bits8, 1},
	reflect.Int16:      {bits16, 2},
	reflect.Uint16:     {bits16, 2},
	reflect.Int32:      {bits32, 4},
	reflect.Uint32:     {bits32, 4},
	reflect.Float32:    {bits32, 4},
	reflect.Int64:      {bits64, 8},
	reflect.Uint64:     {bits64, 8},
	reflect.Float64:    {bits64, 8},
	reflect.Int:        {widened[int, int64](), 8},
	reflect.Uint:       {widened[uint, uint64](), 8},
	reflect.Uintptr:    {widened[uintptr, uint64](), 8},
	reflect.Complex64:  {arrayCodec(bits32, 2, 4), 8},
	reflect.Complex128: {arrayCodec(bits64, 2, 8), 16},
	reflect.String:     {stringCodec, 1},
}

var (
	bits8 = &codec{
		func(e *encoder, p unsafe.Pointer) { e.next(1)[0] = *(*uint8)(p) },
		func(d *decoder, p unsafe.Pointer) { *(*uint8)(p) = d.next(1)[0] },
	}
	bits16 = &codec{
		func(e *encoder, p unsafe.Pointer) { le.PutUint16(e.next(2), *(*uint16)(p)) },
		func(d *decoder, p unsafe.Pointer) { *(*uint16)(p) = le.Uint16(d.next(2)) },
	}
	bits32 = &codec{
		func(e *encoder, p unsafe.Pointer) { le.PutUint32(e.next(4), *(*uint32)(p)) },
		func(d *decoder, p unsafe.Pointer) { *(*uint32)(p) = le.Uint32(d.next(4)) },
	}
	bits64 = &codec{
		func(e *encoder, p unsafe.Pointer) { le.PutUint64(e.next(8), *(*uint64)(p)) },
		func(d *decoder, p unsafe.Pointer) { *(*uint64)(p) = le.Uint64(d.next(8)) },
	}
)

var boolCodec = &codec{
	func(e *encoder, p unsafe.Pointer) {
		var b byte
		if *(*bool)(p) {
			b = 1
		}
		e.next(1)[0] = b
	},
	func(d *decoder, p unsafe.Pointer) {
		b := d.next(1)[0]
		if b > 1 {
			d.damaged("a boolean is %d", b)
		}
		*(*bool)(p) = b == 1
	},
}

var stringCodec = &codec{
	func(e *encoder, p unsafe.Pointer) {
		if s := *(*string)(p); e.length(len(s), 1, notNilable) {
			write(e, s)
		}
	},
	func(d *decoder, p unsafe.Pointer) {
		n, _ := d.length(1, notNilable)
		*(*string)(p) = string(d.take(n))
	},
}

// widened returns the codec that writes a T, whose width depends on the
// architecture, as a Wide.
func widened[T int | uint | uintptr, Wide int64 | uint64]() *codec {
	return &codec{
		func(e *encoder, p unsafe.Pointer) { le.PutUint64(e.next(8), uint64(*(*T)(p))) },
		func(d *decoder, p unsafe.Pointer) {
			wide := Wide(le.Uint64(d.next(8)))
			if Wide(T(wide)) != wide && d.misfit == nil {
				d.misfit = fmt.Errorf("%w: %d does not fit this architecture's %T", ErrType, wide, T(0))
			}
			*(*T)(p) = T(wide)
		},
	}
}
