package wire

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// describe returns the description of a dictionary with these types, or an
// error that names the type that cannot be saved.
func describe(key, value reflect.Type) (string, error) {
	var d describer
	d.text.WriteString("map[")
	if err := d.add(key); err != nil {
		return "", fmt.Errorf("aviary: %w: cannot save or load key type %v: %w", errors.ErrUnsupported, key, err)
	}
	d.text.WriteString("]")
	if err := d.add(value); err != nil {
		return "", fmt.Errorf("aviary: %w: cannot save or load value type %v: %w", errors.ErrUnsupported, value, err)
	}
	return d.text.String(), nil
}

// A describer writes out the structure of types. It leaves out their names, so
// that renaming or moving a type does not orphan the files that hold it.
type describer struct {
	text      strings.Builder
	enclosing []reflect.Type // the arrays, slices and structs being described, outermost first
}

func (d *describer) add(t reflect.Type) error {
	switch i := slices.Index(d.enclosing, t); {
	case i >= 0:
		fmt.Fprintf(&d.text, "^%d", len(d.enclosing)-i)
	case isTable(t): // its bytes describe its own types
		d.text.WriteString("dictionary")
	case marshals(t):
		// Its bytes are opaque, so its name is all there is to check. Reflection
		// promises nothing about the spelling of type arguments.
		name, _, _ := strings.Cut(t.Name(), "[")
		fmt.Fprintf(&d.text, "binary(%s)", name)
	case t.Kind() == reflect.Pointer && marshals(t.Elem()):
		d.text.WriteString("*")
		return d.add(t.Elem())
	case t.PkgPath() == "math/big" && t.Name() == "Word":
		return fmt.Errorf("%v splits a number differently on each architecture", t)
	case scalars[t.Kind()].codec != nil:
		d.text.WriteString(t.Kind().String())
	default:
		if err := d.addComposite(t); err != nil {
			return err
		}
	}
	if d.text.Len() > maxDescription {
		return fmt.Errorf("the description of the types exceeds %d bytes", maxDescription)
	}
	return nil
}

func (d *describer) addComposite(t reflect.Type) error {
	d.enclosing = append(d.enclosing, t)
	defer func() { d.enclosing = d.enclosing[:len(d.enclosing)-1] }()

	switch t.Kind() {
	case reflect.Array:
		fmt.Fprintf(&d.text, "[%d]", t.Len())
		return d.add(t.Elem())
	case reflect.Slice:
		d.text.WriteString("[]")
		return d.add(t.Elem())
	case reflect.Struct:
		return d.addStruct(t)
	case reflect.Interface:
		return fmt.Errorf("%v can hold a value of any type", t)
	}
	return fmt.Errorf("%v is a %v, and lacks MarshalBinary or UnmarshalBinary", t, kindName(t))
}

func (d *describer) addStruct(t reflect.Type) error {
	d.text.WriteString("struct{")
	for i, f := range savedFields(t) {
		if i > 0 {
			d.text.WriteString("; ")
		}
		d.text.WriteString(f.Name + " ")
		if err := d.add(f.Type); err != nil {
			if donor := methodDonor(t); donor != "" {
				return fmt.Errorf("field %s: %w; the struct is saved field by field because %s is embedded and has binary methods of its own", f.Name, err, donor)
			}
			return fmt.Errorf("field %s: %w", f.Name, err)
		}
	}
	d.text.WriteString("}")
	return nil
}

func kindName(t reflect.Type) string {
	if t.Kind() == reflect.Pointer || t.Kind() == reflect.UnsafePointer {
		return "pointer"
	}
	return t.Kind().String()
}

// savedFields returns every field of a struct but the blank ones, which no
// program can read.
func savedFields(t reflect.Type) []reflect.StructField {
	return slices.DeleteFunc(slices.Collect(t.Fields()), func(f reflect.StructField) bool { return f.Name == "_" })
}
