package wire

import (
	"reflect"
	"unsafe"
)

// An encodeFunc writes the values of one type. It works through a pointer because
// reflection may not set an unexported field.
type encodeFunc func(*encoder, unsafe.Pointer)

// encoders makes encodeFuncs. It holds those of the composite forms, of which some may be under way.
type encoders map[*form]*encodeFunc

func (made encoders) of(f *form) encodeFunc {
	if f.kind == again {
		enclosing := made[f.elem]
		return func(e *encoder, p unsafe.Pointer) { (*enclosing)(e, p) }
	}
	made[f] = new(encodeFunc)
	*made[f] = made.compile(f)
	return *made[f]
}

func (made encoders) compile(f *form) encodeFunc {
	switch {
	case f.leastBytes() == 0:
		return func(*encoder, unsafe.Pointer) {}
	case f.kind == opaque:
		return opaqueEncoder(f)
	case f.kind == reflect.Pointer:
		return made.pointer(f)
	case f.kind == reflect.Map:
		return made.builtinMap(f)
	case f.kind == reflect.Slice && f.elem.kind == reflect.Uint8:
		return encodeBytes
	case f.kind == reflect.Slice:
		return made.slice(f)
	case f.kind == reflect.Array && f.elem.kind == reflect.Uint8:
		return func(e *encoder, p unsafe.Pointer) { write(e, unsafe.Slice((*byte)(p), f.len)) }
	case f.kind == reflect.Array:
		return arrayEncoder(made.of(f.elem), int(f.len), f.typ.Elem().Size())
	case f.kind == reflect.Struct:
		return made.structure(f)
	}
	return scalarEncoder(f)
}

func encodePadding(e *encoder, _ unsafe.Pointer) { e.next(1)[0] = 0 }

func encodeBytes(e *encoder, p unsafe.Pointer) {
	if b := *(*[]byte)(p); b == nil {
		e.null()
	} else if e.length(len(b), 1, nilable) {
		write(e, b)
	}
}

func (made encoders) structure(f *form) encodeFunc {
	type part struct {
		encode encodeFunc
		offset uintptr
	}
	var parts []part
	for _, field := range f.fields {
		parts = append(parts, part{made.of(field.form), field.offset})
	}
	var unlocked unsafe.Pointer
	if isLock(f.typ) {
		unlocked = reflect.New(f.typ).UnsafePointer()
	}
	return func(e *encoder, p unsafe.Pointer) {
		if unlocked != nil && e.Canonical {
			p = unlocked
		}
		for _, part := range parts {
			part.encode(e, unsafe.Add(p, part.offset))
		}
	}
}

func (encode encodeFunc) each(e *encoder, first unsafe.Pointer, n int, stride uintptr) {
	for i := 0; i < n && e.err == nil; i++ {
		encode(e, unsafe.Add(first, uintptr(i)*stride))
	}
}

func arrayEncoder(elem encodeFunc, n int, stride uintptr) encodeFunc {
	return func(e *encoder, p unsafe.Pointer) { elem.each(e, p, n, stride) }
}

func (made encoders) slice(f *form) encodeFunc {
	elem, stride := made.of(f.elem), f.typ.Elem().Size()
	each, padded := counted(f.elem)
	if padded {
		elem = encodePadding
	}
	return func(e *encoder, p unsafe.Pointer) {
		s := *(*[]struct{})(p) // of any type
		if s == nil {
			e.null()
		} else if first := unsafe.Pointer(unsafe.SliceData(s)); e.length(len(s), each, nilable) && len(s) > 0 {
			e.follow(referent{f, first, len(s)}, func() { elem.each(e, first, len(s), stride) })
		}
	}
}

func (made encoders) pointer(f *form) encodeFunc {
	elem, least := made.of(f.elem), f.elem.leastBytes()
	return func(e *encoder, p unsafe.Pointer) {
		if target := *(*unsafe.Pointer)(p); target == nil {
			e.null()
		} else if e.length(0, 0, nilable) && e.claim(least) {
			e.follow(referent{form: f, address: target}, func() { elem(e, target) })
		}
	}
}
