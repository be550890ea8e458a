package fields

import "reflect"

// WideLayout returns the size and alignment that the compiler gives a type where
// addresses have 64 bits. A table that goes by it has one layout on every architecture.
func WideLayout(t reflect.Type) (size, align uintptr) {
	switch t.Kind() {
	case reflect.Bool, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Float32:
		return t.Size(), t.Size()
	case reflect.Complex64:
		return 8, 4
	case reflect.Complex128, reflect.String, reflect.Interface:
		return 16, 8
	case reflect.Slice:
		return 24, 8
	case reflect.Array:
		size, align = WideLayout(t.Elem())
		return size * uintptr(t.Len()), align
	case reflect.Struct:
		align = 1
		var last uintptr
		for i := range t.NumField() {
			s, a := WideLayout(t.Field(i).Type)
			size, align, last = (size+a-1)/a*a+s, max(align, a), s
		}
		if size > 0 && last == 0 {
			size++ // so that the last field's address is inside the struct
		}
		return (size + align - 1) / align * align, align
	}
	return 8, 8
}
