package wire

import (
	"bytes"
	"encoding"
	"fmt"
	"reflect"
	"unsafe"
)

var (
	marshaler   = reflect.TypeFor[encoding.BinaryMarshaler]()
	unmarshaler = reflect.TypeFor[encoding.BinaryUnmarshaler]()
)

// marshals reports whether values of t are saved by their own methods.
func marshals(t reflect.Type) bool {
	p := reflect.PointerTo(t)
	return p.Implements(marshaler) && p.Implements(unmarshaler) && methodDonor(t) == ""
}

// methodDonor returns the name of an embedded field from which t may have got
// MarshalBinary or UnmarshalBinary, or "". Such a method would drop the other
// fields, as in struct{ time.Time; Note string }, and reflection cannot tell it
// from one that t declares.
func methodDonor(t reflect.Type) string {
	if t.Kind() != reflect.Struct {
		return ""
	}
	for f := range t.Fields() {
		if !f.Anonymous {
			continue
		}
		for _, e := range []reflect.Type{f.Type, reflect.PointerTo(f.Type)} {
			if e.Implements(marshaler) || e.Implements(unmarshaler) {
				return f.Name
			}
		}
	}
	return ""
}

// binaryCodec returns the codec for a type that marshals itself.
func binaryCodec(t reflect.Type) *codec {
	return &codec{
		func(e *encoder, p unsafe.Pointer) { e.marshal(reflect.NewAt(t, p), notNilable) },
		func(d *decoder, p unsafe.Pointer) {
			if n, ok := d.length(1, notNilable); ok {
				d.postpone(reflect.NewAt(t, p), n)
			}
		},
	}
}

// pointerCodec returns the codec for a pointer to a type that marshals itself.
func pointerCodec(elem reflect.Type) *codec {
	return &codec{
		func(e *encoder, p unsafe.Pointer) {
			if target := *(*unsafe.Pointer)(p); target == nil {
				e.null()
			} else {
				e.marshal(reflect.NewAt(elem, target), nilable)
			}
		},
		func(d *decoder, p unsafe.Pointer) {
			if n, ok := d.length(1, nilable); ok {
				target := reflect.New(elem)
				*(*unsafe.Pointer)(p) = target.UnsafePointer()
				d.postpone(target, n)
			}
		},
	}
}

// marshal writes what the MarshalBinary method of pointer returns. Those bytes
// may be the value's own, so they are not wiped.
func (e *encoder) marshal(pointer reflect.Value, bias lengthBias) {
	b, err := pointer.Interface().(encoding.BinaryMarshaler).MarshalBinary()
	if err != nil {
		e.fail(fmt.Errorf("aviary: cannot save a %v: %w", pointer.Type().Elem(), err))
	} else if e.length(len(b), 1, bias) {
		write(e, b)
	}
}

// An opaque is a call of UnmarshalBinary that waits for the last checksum, so
// that the user's code never sees damaged bytes.
type opaque struct {
	target encoding.BinaryUnmarshaler
	data   []byte
}

// postpone sets the next n bytes aside for the UnmarshalBinary of pointer.
func (d *decoder) postpone(pointer reflect.Value, n int) {
	d.opaques = append(d.opaques, opaque{pointer.Interface().(encoding.BinaryUnmarshaler), bytes.Clone(d.take(n))})
}

// unmarshal makes the postponed calls.
func (d *decoder) unmarshal() error {
	for _, o := range d.opaques {
		if err := o.target.UnmarshalBinary(o.data); err != nil {
			return fmt.Errorf("%w: %v refuses a saved value: %w", ErrType, reflect.TypeOf(o.target).Elem(), err)
		}
	}
	return nil
}
