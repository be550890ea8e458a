// Package fields reads a key field by field, so that what is computed from it
// depends on its value alone: not on padding, blank fields, byte order or the
// width of int.
package fields

import (
	"cmp"
	"fmt"
	"reflect"
	"unsafe"
)

// A Kind says how a field is read. It fills a word so that a Field has no
// padding, which would carry junk from the stack into a history-independent table.
type Kind uintptr

const (
	Unsigned Kind = iota // an unsigned integer or a boolean
	Signed               // a signed integer
	String               // a string
	Bytes                // an array of bytes
)

// A Field is one leaf of a key type.
type Field struct {
	Offset, Size uintptr
	Kind         Kind
}

// A Plan lists the fields of K that == compares, in the order of declaration.
type Plan[K comparable] []Field

// PlanOf returns the plan of K. Only booleans, integers, strings, and arrays
// and structs of those have one; for any other type the error gives the reason.
func PlanOf[K comparable]() (Plan[K], error) { return Of(reflect.TypeFor[K]()) }

// Of is PlanOf for a type that is known only to reflection.
func Of(t reflect.Type) ([]Field, error) {
	plan, err := appendFields(nil, t, 0)
	if err != nil {
		return nil, fmt.Errorf("key type %v has no single encoding and order: %w; "+
			"use booleans, integers, strings, or arrays and structs of those", t, err)
	}
	return plan, nil
}

// integerKind returns the kind of t, and whether t is an integer type.
func integerKind(t reflect.Type) (Kind, bool) {
	switch k := t.Kind(); {
	case reflect.Int <= k && k <= reflect.Int64:
		return Signed, true
	case reflect.Uint <= k && k <= reflect.Uintptr:
		return Unsigned, true
	}
	return Unsigned, false
}

func appendFields(plan []Field, t reflect.Type, offset uintptr) ([]Field, error) {
	if kind, ok := integerKind(t); ok || t.Kind() == reflect.Bool {
		return append(plan, Field{offset, t.Size(), kind}), nil
	}
	switch t.Kind() {
	case reflect.String:
		return append(plan, Field{offset, t.Size(), String}), nil
	case reflect.Array:
		if t.Elem().Kind() == reflect.Uint8 && t.Len() > 0 {
			return append(plan, Field{offset, t.Size(), Bytes}), nil
		}
		elem, err := appendFields(nil, t.Elem(), 0)
		for i := 0; len(elem) > 0 && i < t.Len(); i++ {
			for _, f := range elem {
				f.Offset += offset + uintptr(i)*t.Elem().Size()
				plan = append(plan, f)
			}
		}
		return plan, err
	case reflect.Struct:
		for f := range t.Fields() {
			if f.Name == "_" {
				continue
			}
			var err error
			if plan, err = appendFields(plan, f.Type, offset+f.Offset); err != nil {
				return nil, fmt.Errorf("field %s: %w", f.Name, err)
			}
		}
		return plan, nil
	case reflect.Float32, reflect.Float64, reflect.Complex64, reflect.Complex128:
		return nil, fmt.Errorf("%v has two zeros, and NaNs that equal nothing", t)
	case reflect.Interface:
		return nil, fmt.Errorf("%v can hold a value of any type", t)
	}
	return nil, fmt.Errorf("%v is compared by address", t)
}

// Word returns a Signed or Unsigned field of key, extended to 64 bits.
func (f *Field) Word(key unsafe.Pointer) uint64 {
	at := unsafe.Add(key, f.Offset)
	var word int64
	switch f.Size {
	case 1:
		word = int64(*(*int8)(at))
	case 2:
		word = int64(*(*int16)(at))
	case 4:
		word = int64(*(*int32)(at))
	default:
		return *(*uint64)(at)
	}
	if f.Kind == Unsigned {
		word &= 1<<(8*f.Size) - 1
	}
	return uint64(word)
}

// Text returns a String or Bytes field of key. The result may share key's
// memory, so it must be dropped before key changes.
func (f *Field) Text(key unsafe.Pointer) string {
	at := unsafe.Add(key, f.Offset)
	if f.Kind == Bytes {
		return unsafe.String((*byte)(at), f.Size)
	}
	return *(*string)(at)
}

// Compare orders keys by their first differing field, as [cmp.Compare] would.
func (p Plan[K]) Compare(a, b *K) int { return Compare(p, unsafe.Pointer(a), unsafe.Pointer(b)) }

// Compare is [Plan.Compare] for the keys at a and b, which have the given fields.
func Compare(plan []Field, a, b unsafe.Pointer) int {
	for i := range plan {
		var order int
		switch f := &plan[i]; f.Kind {
		case Unsigned:
			order = cmp.Compare(f.Word(a), f.Word(b))
		case Signed:
			order = cmp.Compare(int64(f.Word(a)), int64(f.Word(b)))
		default:
			order = cmp.Compare(f.Text(a), f.Text(b))
		}
		if order != 0 {
			return order
		}
	}
	return 0
}
