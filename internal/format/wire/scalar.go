package wire

import (
	"encoding/binary"
	"math"
	"reflect"
	"unsafe"
)

var le = binary.LittleEndian

// scalarEncoder returns the encoder of a boolean, a number or a string. Floats go as their bits,
// so -0 and every NaN survive.
func scalarEncoder(f *form) encodeFunc {
	switch f.kind {
	case reflect.Bool:
		return func(e *encoder, p unsafe.Pointer) {
			var b byte
			if *(*bool)(p) {
				b = 1
			}
			e.next(1)[0] = b
		}
	case reflect.String:
		return func(e *encoder, p unsafe.Pointer) {
			if s := *(*string)(p); e.length(len(s), 1, notNilable) {
				write(e, s)
			}
		}
	case reflect.Int:
		return func(e *encoder, p unsafe.Pointer) { le.PutUint64(e.next(8), uint64(*(*int)(p))) }
	case reflect.Uint, reflect.Uintptr:
		return func(e *encoder, p unsafe.Pointer) { le.PutUint64(e.next(8), uint64(*(*uint)(p))) }
	case reflect.Complex64, reflect.Complex128:
		part := partOf(f)
		return arrayEncoder(scalarEncoder(part), 2, part.typ.Size())
	}
	switch widths[f.kind] {
	case 1:
		return func(e *encoder, p unsafe.Pointer) { e.next(1)[0] = *(*uint8)(p) }
	case 2:
		return func(e *encoder, p unsafe.Pointer) { le.PutUint16(e.next(2), *(*uint16)(p)) }
	case 4:
		return func(e *encoder, p unsafe.Pointer) { le.PutUint32(e.next(4), *(*uint32)(p)) }
	}
	return func(e *encoder, p unsafe.Pointer) { le.PutUint64(e.next(8), *(*uint64)(p)) }
}

// partOf returns the form of either part of a complex number.
func partOf(f *form) *form {
	if f.kind == reflect.Complex64 {
		return &form{kind: reflect.Float32, typ: reflect.TypeFor[float32](), path: f.path}
	}
	return &form{kind: reflect.Float64, typ: reflect.TypeFor[float64](), path: f.path}
}

func isSigned(k reflect.Kind) bool  { return reflect.Int <= k && k <= reflect.Int64 }
func isInteger(k reflect.Kind) bool { return reflect.Int <= k && k <= reflect.Uintptr }
func isFloat(k reflect.Kind) bool   { return k == reflect.Float32 || k == reflect.Float64 }
func isComplex(k reflect.Kind) bool { return k == reflect.Complex64 || k == reflect.Complex128 }

// scalarDecoder returns the decoder from one boolean, number or string to another, or nil if
// their kinds are too different.
func scalarDecoder(saved, want *form) decodeFunc {
	switch from, to := saved.kind, want.kind; {
	case from == reflect.Bool && to == from:
		return decodeBool
	case from == reflect.String && to == from:
		return decodeString
	case isComplex(from) && isComplex(to):
		part := partOf(want)
		return arrayDecoder(scalarDecoder(partOf(saved), part), 2, part.typ.Size())
	case from == to && uintptr(widths[from]) == want.typ.Size():
		return bitsDecoder(widths[from])
	case isInteger(from) && isInteger(to):
		return integerDecoder(from, want)
	case from == reflect.Float32 && isFloat(to):
		return func(d *decoder, p unsafe.Pointer) {
			*(*float64)(p) = float64(math.Float32frombits(le.Uint32(d.next(4))))
		}
	case from == reflect.Float64 && isFloat(to):
		return func(d *decoder, p unsafe.Pointer) {
			x := math.Float64frombits(le.Uint64(d.next(8)))
			if *(*float32)(p) = float32(x); float64(float32(x)) != x && !math.IsNaN(x) {
				d.tooLarge(x, want)
			}
		}
	}
	return nil
}

func decodeBool(d *decoder, p unsafe.Pointer) {
	b := d.next(1)[0]
	if b > 1 {
		d.damaged("a boolean is %d", b)
	}
	*(*bool)(p) = b == 1
}

func decodeString(d *decoder, p unsafe.Pointer) {
	n, _ := d.length(1, notNilable)
	*(*string)(p) = string(d.take(n))
}

// lendString is decodeString for a string that is needed only until d.lent is used again.
func lendString(d *decoder, p unsafe.Pointer) {
	n, _ := d.length(1, notNilable)
	if cap(d.lent)-len(d.lent) < n {
		*(*string)(p) = string(d.take(n))
		return
	}
	start := len(d.lent)
	if d.lent = append(d.lent, d.take(n)...); len(d.lent) > start {
		*(*string)(p) = unsafe.String(&d.lent[start], n)
	}
}

func bitsDecoder(width int) decodeFunc {
	switch width {
	case 1:
		return func(d *decoder, p unsafe.Pointer) { *(*uint8)(p) = d.next(1)[0] }
	case 2:
		return func(d *decoder, p unsafe.Pointer) { *(*uint16)(p) = le.Uint16(d.next(2)) }
	case 4:
		return func(d *decoder, p unsafe.Pointer) { *(*uint32)(p) = le.Uint32(d.next(4)) }
	}
	return func(d *decoder, p unsafe.Pointer) { *(*uint64)(p) = le.Uint64(d.next(8)) }
}

// integerDecoder converts between any two kinds of integer, and notes a value that does not fit.
func integerDecoder(from reflect.Kind, want *form) decodeFunc {
	width, size := widths[from], want.typ.Size()
	return func(d *decoder, p unsafe.Pointer) {
		var b [8]byte
		copy(b[:width], d.next(width))
		x := extend(le.Uint64(b[:]), uintptr(width), isSigned(from))
		switch negative := isSigned(from) && int64(x) < 0; {
		case extend(x, size, isSigned(want.kind)) == x && negative == (isSigned(want.kind) && int64(x) < 0):
		case negative:
			d.tooLarge(int64(x), want)
		default:
			d.tooLarge(x, want)
		}
		switch size {
		case 1:
			*(*uint8)(p) = uint8(x)
		case 2:
			*(*uint16)(p) = uint16(x)
		case 4:
			*(*uint32)(p) = uint32(x)
		default:
			*(*uint64)(p) = x
		}
	}
}

// extend returns the low bytes of x as 64 bits.
func extend(x uint64, bytes uintptr, signed bool) uint64 {
	shift := 64 - 8*bytes
	if signed {
		return uint64(int64(x<<shift) >> shift)
	}
	return x << shift >> shift
}
