package fields

import "reflect"

// Strings returns the offset of every string within a value of type t.
func Strings(t reflect.Type) (offsets []uintptr) {
	switch t.Kind() {
	case reflect.String:
		return []uintptr{0}
	case reflect.Array:
		elem := Strings(t.Elem())
		for i := 0; len(elem) > 0 && i < t.Len(); i++ {
			for _, offset := range elem {
				offsets = append(offsets, uintptr(i)*t.Elem().Size()+offset)
			}
		}
	case reflect.Struct:
		for f := range t.Fields() {
			for _, offset := range Strings(f.Type) {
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
