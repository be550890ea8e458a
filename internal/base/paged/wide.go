package paged

import (
	"math/bits"
	"reflect"
	"unsafe"
)

// narrow reports whether addresses have 32 bits.
//
// Where pages end decides when a Budget makes a table wait, and so where its
// entries land. For a seed to give the same layout everywhere, a narrow machine
// cuts pages and counts bytes by the size that an element has on a wide one.
const narrow = bits.UintSize == 32

// size returns the size of an element on a wide machine. At and From rely on its
// having been called before the first page is made.
func (a *Array[T]) size() uintptr {
	if !narrow {
		return unsafe.Sizeof(a.pages[0][0])
	}
	if a.wide == 0 {
		a.wide, _ = wideLayout(reflect.TypeFor[T]())
	}
	return a.wide
}

// wideLayout returns the size and alignment that the compiler gives a type where
// addresses have 64 bits.
func wideLayout(t reflect.Type) (size, align uintptr) {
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
		size, align = wideLayout(t.Elem())
		return size * uintptr(t.Len()), align
	case reflect.Struct:
		align = 1
		var last uintptr
		for i := range t.NumField() {
			s, a := wideLayout(t.Field(i).Type)
			size, align, last = (size+a-1)/a*a+s, max(align, a), s
		}
		if size > 0 && last == 0 {
			size++ // so that the last field's address is inside the struct
		}
		return (size + align - 1) / align * align, align
	}
	return 8, 8
}
