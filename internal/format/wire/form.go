package wire

import "reflect"

// A form is a type as the format sees it. It comes from a Go type or from a description.
type form struct {
	kind   reflect.Kind // or opaque, or again
	len    uint64       // of an array; or the k of ^k
	key    *form        // of a map
	elem   *form        // or what ^k refers to
	fields []field

	name     string // of an opaque form: dictionary, or binary(T)
	indirect bool   // the opaque form is held by a pointer

	least uint64 // see leastBytes
	sized bool   // least is known

	text string // the part of a description that it came from

	// These are for a Go type.
	typ     reflect.Type
	path    string   // from the value, as in Items[].Price
	omitted []string // the fields that a tag leaves out
}

type field struct {
	*form
	name   string
	offset uintptr
}

// Two kinds that are never saved stand for forms that Go has no kind for.
const (
	opaque = reflect.Interface // its bytes are made by its own methods
	again  = reflect.Invalid   // it is an enclosing form
)

// resolved returns f, or what it refers to.
func (f *form) resolved() *form {
	if f.kind == again {
		return f.elem
	}
	return f
}

// leastBytes returns the fewest bytes that a value takes, or just over maxEntry if that is less.
func (f *form) leastBytes() uint64 {
	const ceiling = maxEntry + 1
	if f = f.resolved(); f.sized {
		return f.least
	}
	switch f.kind {
	case opaque, reflect.Pointer, reflect.Slice, reflect.Map, reflect.String:
		f.least = 1
	case reflect.Array:
		f.least = min(min(f.len, ceiling)*f.elem.leastBytes(), ceiling)
	case reflect.Struct:
		for _, field := range f.fields {
			f.least = min(f.least+field.leastBytes(), ceiling)
		}
	default:
		f.least = uint64(widths[f.kind])
	}
	f.sized = true
	return f.least
}

// widths has the bytes that each kind of boolean or number takes.
var widths = map[reflect.Kind]int{
	reflect.Bool: 1, reflect.Int8: 1, reflect.Uint8: 1, reflect.Int16: 2, reflect.Uint16: 2,
	reflect.Int32: 4, reflect.Uint32: 4, reflect.Float32: 4, reflect.Complex64: 8,
	reflect.Int64: 8, reflect.Uint64: 8, reflect.Float64: 8, reflect.Complex128: 16,
	reflect.Int: 8, reflect.Uint: 8, reflect.Uintptr: 8,
}

// every reports whether is holds for f and all the forms within it.
func (f *form) every(is func(*form) bool) bool {
	for _, field := range f.fields {
		if !field.every(is) {
			return false
		}
	}
	return is(f) && (f.key == nil || f.key.every(is)) && (f.elem == nil || f.kind == again || f.elem.every(is))
}

// fixed reports whether every value of f takes the same number of bytes.
func (f *form) fixed() bool {
	return f.every(func(f *form) bool { return widths[f.kind] > 0 || f.kind == reflect.Array || f.kind == reflect.Struct })
}

// version returns the first version of the format that can describe f.
func (f *form) version() uint32 {
	if f.every(func(f *form) bool { return f.kind != reflect.Pointer && f.kind != reflect.Map }) {
		return 1
	}
	return 2
}

// counted returns the fewest bytes that an entry or an element takes, given those of its parts.
// That is never zero, or a short file could claim any number of them. If padded is set, each
// takes one zero byte.
func counted(parts ...*form) (least uint64, padded bool) {
	for _, f := range parts {
		least += f.leastBytes()
	}
	return max(least, 1), least == 0
}
