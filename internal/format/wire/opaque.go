package wire

import (
	"bytes"
	"encoding"
	"fmt"
	"reflect"
	"strings"
	"unsafe"
)

var (
	marshaler   = reflect.TypeFor[encoding.BinaryMarshaler]()
	unmarshaler = reflect.TypeFor[encoding.BinaryUnmarshaler]()
)

// opaqueName returns the description of a type whose values are saved by their own methods, or "".
func opaqueName(t reflect.Type) string {
	switch p := reflect.PointerTo(t); {
	case isTable(t): // its bytes describe its own types
		return tableName
	case p.Implements(marshaler) && p.Implements(unmarshaler) && methodDonor(t) == "":
		// Its name is all there is to check. Reflection promises nothing about the
		// spelling of type arguments.
		name, _, _ := strings.Cut(t.Name(), "[")
		return "binary(" + name + ")"
	}
	return ""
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

func biasOf(f *form) lengthBias {
	if f.indirect {
		return nilable
	}
	return notNilable
}

// receiver returns the type that has the methods of an opaque form.
func (f *form) receiver() reflect.Type {
	if f.indirect {
		return f.typ.Elem()
	}
	return f.typ
}

// decodesAtOnce reports false for a form whose UnmarshalBinary is the user's. A call of that waits
// for the last checksum, so that it never sees damaged bytes.
func decodesAtOnce(f *form) bool {
	return f.kind != opaque || f.name == tableName || isStandard(f.receiver().PkgPath())
}

func opaqueEncoder(f *form) encodeFunc {
	t := f.receiver()
	appends := isStandard(t.PkgPath()) && reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.BinaryAppender]())
	return func(e *encoder, p unsafe.Pointer) {
		if f.indirect {
			if p = *(*unsafe.Pointer)(p); p == nil {
				e.null()
				return
			}
		}
		var b []byte
		var err error
		switch pointer := reflect.NewAt(t, p).Interface(); {
		case e.err != nil, e.sizes != nil: // a dry run needs only a lower bound
			return
		case f.name == tableName:
			b, err = e.nestedBytes(pointer)
		case appends:
			b, err = pointer.(encoding.BinaryAppender).AppendBinary(e.scratch[:0])
			e.scratch = b
		default: // the result may be the value's own, so it is not wiped
			b, err = pointer.(encoding.BinaryMarshaler).MarshalBinary()
		}
		switch {
		case err == errTablesTooDeep:
			e.fail(err)
		case err != nil:
			e.fail(fmt.Errorf("aviary: cannot save a %v: %w", t, err))
		case e.length(len(b), 1, biasOf(f)):
			write(e, b)
		}
	}
}

// opaqueDecoder is for two forms with one name. Either may be held by a pointer.
func opaqueDecoder(saved, want *form) decodeFunc {
	t, atOnce := want.receiver(), decodesAtOnce(want)
	refusal := func(err error) error {
		if err == nil || err == errTablesTooDeep {
			return err
		}
		return fmt.Errorf("%w: %s, a %v, refuses a saved value: %w", ErrType, subject(want.path), t, notEOF(err))
	}
	return func(d *decoder, p unsafe.Pointer) {
		n, ok := d.length(1, biasOf(saved))
		data := d.take(n)
		if !ok || d.err != nil || d.misfit != nil {
			return
		}
		target := reflect.NewAt(t, p)
		if want.indirect {
			target = reflect.New(t)
			*(*unsafe.Pointer)(p) = target.UnsafePointer()
		}
		switch pointer := target.Interface(); {
		case want.name == tableName:
			d.misfit = refusal(d.loadNested(pointer, data))
		case atOnce:
			d.misfit = refusal(pointer.(encoding.BinaryUnmarshaler).UnmarshalBinary(data))
		default:
			d.postponed = append(d.postponed, postponed{bytes.Clone(data), func(data []byte) error {
				return refusal(pointer.(encoding.BinaryUnmarshaler).UnmarshalBinary(data))
			}})
		}
	}
}

// A postponed is a call that waits for the last checksum, and its argument.
type postponed struct {
	data []byte
	call func(data []byte) error
}

// complete reports a value that did not fit, or else makes the postponed calls.
func (d *decoder) complete() error {
	for i := 0; i < len(d.postponed) && d.misfit == nil; i++ {
		d.misfit = d.postponed[i].call(d.postponed[i].data)
	}
	return d.misfit
}
