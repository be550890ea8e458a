// Package compare tells whether two values have the same contents.
package compare

import "reflect"

// Values reports whether a and b, which have one type, are deeply equal. Where they, or
// what their pointers, interfaces, slices and exported fields lead to, have a method Equal,
// it decides. That is what makes tables within tables, and times, compare by contents.
func Values(a, b reflect.Value) bool {
	return reflect.DeepEqual(a.Interface(), b.Interface()) || alike(a, b, map[pair]bool{})
}

// A pair is two pointers or slices that are being compared.
type pair struct {
	a, b uintptr
	len  int
	typ  reflect.Type
}

// alike compares two values of one type. It takes a pair that it has begun on to be
// equal, so that a cycle ends.
func alike(a, b reflect.Value, begun map[pair]bool) bool {
	t := a.Type()
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
	}
	if equal := a.MethodByName("Equal"); equal.IsValid() && t.Kind() != reflect.Interface {
		if f := equal.Type(); f.NumIn() == 1 && f.In(0) == t && f.NumOut() == 1 && f.Out(0).Kind() == reflect.Bool {
			return equal.Call([]reflect.Value{b})[0].Bool()
		}
	}
	again := func(n int) bool {
		p := pair{a.Pointer(), b.Pointer(), n, t}
		was := begun[p]
		begun[p] = true
		return was
	}
	switch t.Kind() {
	case reflect.Pointer:
		return again(0) || alike(a.Elem(), b.Elem(), begun)
	case reflect.Interface:
		return a.Elem().Type() == b.Elem().Type() && alike(a.Elem(), b.Elem(), begun)
	case reflect.Slice, reflect.Array:
		if a.Len() != b.Len() {
			return false
		}
		if t.Kind() == reflect.Slice && again(a.Len()) {
			return true
		}
		for i := range a.Len() {
			if !alike(a.Index(i), b.Index(i), begun) {
				return false
			}
		}
		return true
	case reflect.Struct:
		for f := range t.Fields() {
			if !f.IsExported() {
				return reflect.DeepEqual(a.Interface(), b.Interface())
			}
		}
		for i := range t.NumField() {
			if !alike(a.Field(i), b.Field(i), begun) {
				return false
			}
		}
		return true
	}
	return reflect.DeepEqual(a.Interface(), b.Interface())
}
