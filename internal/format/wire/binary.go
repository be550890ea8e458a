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

// methods is a pair of methods by which a value saves and loads itself. The
// arguments are pointers to the value.
type methods struct {
	marshal   func(reflect.Value) ([]byte, error)
	unmarshal func(reflect.Value, []byte) error
}

var binaryMethods = &methods{
	func(p reflect.Value) ([]byte, error) { return p.Interface().(encoding.BinaryMarshaler).MarshalBinary() },
	func(p reflect.Value, data []byte) error {
		return p.Interface().(encoding.BinaryUnmarshaler).UnmarshalBinary(data)
	},
}

// methodsOf returns the methods by which values of t are saved, or nil.
func methodsOf(t reflect.Type) *methods {
	switch p := reflect.PointerTo(t); {
	case p.Implements(marshaler) && p.Implements(unmarshaler) && methodDonor(t) == "":
		return binaryMethods
	case isTable(t):
		return tableMethods
	}
	return nil
}

// marshals reports whether values of t are saved by their own methods.
func marshals(t reflect.Type) bool { return methodsOf(t) != nil }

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
	m := methodsOf(t)
	return &codec{
		func(e *encoder, p unsafe.Pointer) { e.marshal(m, reflect.NewAt(t, p), notNilable) },
		func(d *decoder, p unsafe.Pointer) {
			if n, ok := d.length(1, notNilable); ok {
				d.postpone(m, reflect.NewAt(t, p), n)
			}
		},
	}
}

// pointerCodec returns the codec for a pointer to a type that marshals itself.
func pointerCodec(elem reflect.Type) *codec {
	m := methodsOf(elem)
	return &codec{
		func(e *encoder, p unsafe.Pointer) {
			if target := *(*unsafe.Pointer)(p); target == nil {
				e.null()
			} else {
				e.marshal(m, reflect.NewAt(elem, target), nilable)
			}
		},
		func(d *decoder, p unsafe.Pointer) {
			if n, ok := d.length(1, nilable); ok {
				target := reflect.New(elem)
				*(*unsafe.Pointer)(p) = target.UnsafePointer()
				d.postpone(m, target, n)
			}
		},
	}
}

// marshal writes the bytes that a value makes of itself. Those of MarshalBinary may
// be the value's own, so they are not wiped.
func (e *encoder) marshal(m *methods, pointer reflect.Value, bias lengthBias) {
	b, err := m.marshal(pointer)
	switch {
	case err == errTablesTooDeep:
		e.fail(err)
	case err != nil:
		e.fail(fmt.Errorf("aviary: cannot save a %v: %w", pointer.Type().Elem(), err))
	case e.length(len(b), 1, bias):
		write(e, b)
	}
	if m == tableMethods {
		clear(b)
	}
}

// An opaque is a call of unmarshal that waits for the last checksum, so that the
// user's code never sees damaged bytes.
type opaque struct {
	*methods
	target reflect.Value
	data   []byte
}

// postpone sets the next n bytes aside for the value at pointer.
func (d *decoder) postpone(m *methods, pointer reflect.Value, n int) {
	data := d.take(n)
	if !d.lends(m) {
		data = bytes.Clone(data)
	}
	d.opaques = append(d.opaques, opaque{m, pointer, data})
}

// lends reports whether m can do without a copy of its input. Otherwise nested
// tables would make one at every level.
func (d *decoder) lends(m *methods) bool { return d.r == nil && m == tableMethods }

// unmarshal makes the postponed calls.
func (d *decoder) unmarshal() error {
	for _, o := range d.opaques {
		switch err := o.unmarshal(o.target, o.data); {
		case err == errTablesTooDeep:
			return err
		case err != nil:
			return fmt.Errorf("%w: %v refuses a saved value: %w", ErrType, o.target.Type().Elem(), notEOF(err))
		}
	}
	return nil
}
