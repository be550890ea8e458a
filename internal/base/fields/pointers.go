package fields

import "reflect"

// Offsets returns the offset of every value of a kind, other than array or struct, within
// a value of type t. It leaves out blank fields, which == does not compare.
func Offsets(t reflect.Type, kind reflect.Kind) (offsets []uintptr) {
	switch t.Kind() {
	case kind:
		return []uintptr{0}
	case reflect.Array:
		elem := Offsets(t.Elem(), kind)
		for i := 0; len(elem) > 0 && i < t.Len(); i++ {
			for _, offset := range elem {
				offsets = append(offsets, uintptr(i)*t.Elem().Size()+offset)
			}
		}
	case reflect.Struct:
		for f := range t.Fields() {
			if f.Name == "_" {
				continue
			}
			for _, offset := range Offsets(f.Type, kind) {
				offsets = append(offsets, f.Offset+offset)
			}
		}
	}
	return offsets
}

// HasPointers reports whether a value of type t holds any that the collector follows.
func HasPointers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() > 0 && HasPointers(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if HasPointers(t.Field(i).Type) {
				return true
			}
		}
		return false
	}
	return t.Kind() > reflect.Complex128
}
