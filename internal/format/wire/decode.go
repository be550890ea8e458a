package wire

import (
	"reflect"
	"unsafe"
)

// A decodeFunc reads the values of one saved form into those of one type, which are zero beforehand.
type decodeFunc func(*decoder, unsafe.Pointer)

func decodeNothing(*decoder, unsafe.Pointer) {}

func decodePadding(d *decoder, _ unsafe.Pointer) {
	if b := d.next(1)[0]; b != 0 {
		d.damaged("an empty value is %d", b)
	}
}

func decodeBytes(d *decoder, p unsafe.Pointer) {
	if n, ok := d.length(1, nilable); ok {
		*(*[]byte)(p) = append([]byte{}, d.take(n)...)
	}
}

// A part is how to read one saved field.
type part struct {
	decode decodeFunc
	offset uintptr
}

func structDecoder(parts []part) decodeFunc {
	if len(parts) == 1 && parts[0].offset == 0 {
		return parts[0].decode
	}
	return func(d *decoder, p unsafe.Pointer) {
		for _, part := range parts {
			part.decode(d, unsafe.Add(p, part.offset))
		}
	}
}

func (decode decodeFunc) each(d *decoder, first unsafe.Pointer, n int, stride uintptr) {
	for i := 0; i < n && d.err == nil; i++ {
		decode(d, unsafe.Add(first, uintptr(i)*stride))
	}
}

func arrayDecoder(elem decodeFunc, n int, stride uintptr) decodeFunc {
	return func(d *decoder, p unsafe.Pointer) { elem.each(d, p, n, stride) }
}

// sliceDecoder reads a saved slice into one of a type, or passes over it if that is nil.
func sliceDecoder(saved *form, t reflect.Type, elem decodeFunc) decodeFunc {
	each, padded := counted(saved.elem)
	if padded {
		elem = structDecoder([]part{{decode: decodePadding}, {decode: elem}})
	}
	return func(d *decoder, p unsafe.Pointer) {
		n, ok := d.length(each, nilable)
		if !ok || !d.substantiate() || !d.descend(&d.slices, maxSlices, n) {
			return
		}
		if t == nil {
			elem.each(d, nil, n, 0)
		} else {
			s := reflect.NewAt(t, p).Elem()
			if s.Grow(n); n == 0 {
				s.Set(reflect.MakeSlice(t, 0, 0))
			}
			s.SetLen(n)
			s.SetCap(n)
			elem.each(d, s.UnsafePointer(), n, t.Elem().Size())
		}
		d.slices--
	}
}

// unlessNil reads a saved pointer, and has elem read what it points to, if anything.
func unlessNil(saved *form, elem decodeFunc) decodeFunc {
	least := saved.elem.leastBytes()
	return func(d *decoder, p unsafe.Pointer) {
		switch b := d.next(1)[0]; {
		case b > 1:
			d.damaged("a pointer is %d", b)
		case b == 1 && d.claim(least) && d.substantiate() && d.descend(&d.pointers, maxPointers, 1):
			elem(d, p)
			d.pointers--
		}
	}
}

// allocating fills a pointer with a new value of a type, which elem reads.
func allocating(t reflect.Type, elem decodeFunc) decodeFunc {
	return func(d *decoder, p unsafe.Pointer) {
		target := reflect.New(t).UnsafePointer()
		*(*unsafe.Pointer)(p) = target
		elem(d, target)
	}
}

// skipper returns what passes over a saved form, in time proportional to its bytes.
func (m *matcher) skipper(saved *form) decodeFunc {
	decode, _ := m.once(saved.resolved(), nil, func(f *form) (decodeFunc, error) {
		switch least := f.leastBytes(); {
		case least == 0:
			return decodeNothing, nil
		case widths[f.kind] > 0 || f.kind == reflect.Array && widths[f.elem.kind] > 0:
			return func(d *decoder, _ unsafe.Pointer) { d.discard(least) }, nil
		case f.kind == reflect.Array:
			return arrayDecoder(m.skipper(f.elem), int(min(f.len, maxEntry)), 0), nil
		case f.kind == reflect.Struct:
			return m.fieldsSkipper(f.fields), nil
		case f.kind == reflect.Pointer:
			return unlessNil(f, m.skipper(f.elem)), nil
		case f.kind == reflect.Slice:
			return sliceDecoder(f, nil, m.skipper(f.elem)), nil
		case f.kind == reflect.Map:
			return m.mapSkipper(f), nil
		}
		return func(d *decoder, _ unsafe.Pointer) { // a string, or opaque
			n, _ := d.length(1, biasOf(f))
			d.discard(uint64(n))
		}, nil
	})
	return decode
}

func (m *matcher) fieldsSkipper(fields []field) decodeFunc {
	var parts []part
	for _, field := range fields {
		if field.leastBytes() > 0 {
			parts = append(parts, part{decode: m.skipper(field.form)})
		}
	}
	return structDecoder(parts)
}

func (m *matcher) mapSkipper(f *form) decodeFunc {
	entry := m.fieldsSkipper([]field{{form: f.key}, {form: f.elem}})
	each, padded := counted(f.key, f.elem)
	if padded {
		entry = decodePadding
	}
	return func(d *decoder, _ unsafe.Pointer) {
		if n, ok := d.length(each, nilable); ok && d.descend(&d.pointers, maxPointers, n) {
			entry.each(d, nil, n, 0)
			d.pointers--
		}
	}
}
