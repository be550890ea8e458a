package wire

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// describe returns the description of a dictionary with these types and their forms, or an
// error that names the type that cannot be saved. A plain key is taken field by field, whatever
// methods it has.
func describe(keyType, valueType reflect.Type, plainKey bool) (description string, key, value *form, err error) {
	var d describer
	d.text.WriteString("map[")
	if key, err = d.add(keyType, place{key: true, plain: plainKey}); err != nil {
		return "", nil, nil, fmt.Errorf("aviary: %w: cannot save or load key type %v: %w", errors.ErrUnsupported, keyType, err)
	}
	d.text.WriteString("]")
	if value, err = d.add(valueType, place{}); err != nil {
		return "", nil, nil, fmt.Errorf("aviary: %w: cannot save or load value type %v: %w", errors.ErrUnsupported, valueType, err)
	}
	return d.text.String(), key, value, nil
}

// A describer writes out the structure of types. It leaves out their names, so
// that renaming or moving a type does not orphan the files that hold it.
type describer struct{ text strings.Builder }

// A place is where a type occurs.
type place struct {
	path      string
	enclosing []*form      // outermost first
	key       bool         // in a key, which may have no pointer or map, and whose tags are ignored
	plain     bool         // methods are ignored too
	owner     reflect.Type // the type whose private state this is, if any
}

func (d *describer) add(t reflect.Type, at place) (f *form, err error) {
	f = &form{kind: t.Kind(), typ: t, path: at.path}
	switch i := slices.IndexFunc(at.enclosing, func(e *form) bool { return e.typ == t }); {
	case i >= 0:
		f.kind, f.len, f.elem = again, uint64(len(at.enclosing)-i), at.enclosing[i]
		fmt.Fprintf(&d.text, "^%d", f.len)
	case opaqueName(t) != "" && !at.plain:
		f.kind, f.name = opaque, opaqueName(t)
		d.text.WriteString(f.name)
	case t.Kind() == reflect.Pointer && opaqueName(t.Elem()) != "":
		f.kind, f.name, f.indirect = opaque, opaqueName(t.Elem()), true
		d.text.WriteString("*" + f.name)
	case t.PkgPath() == "math/big" && t.Name() == "Word":
		err = fmt.Errorf("%v splits a number differently on each architecture", t)
	case widths[f.kind] > 0 || f.kind == reflect.String:
		d.text.WriteString(f.kind.String())
	default:
		at.enclosing = append(slices.Clip(at.enclosing), f)
		err = d.addComposite(f, at)
	}
	if err == nil && d.text.Len() > maxDescription {
		err = fmt.Errorf("the description of the types exceeds %d bytes", maxDescription)
	}
	return f, err
}

func (d *describer) addComposite(f *form, at place) (err error) {
	t := f.typ
	switch refers := f.kind == reflect.Pointer || f.kind == reflect.Map; {
	case f.kind == reflect.Struct:
		return d.addStruct(f, at)
	case f.kind == reflect.Array:
		f.len = uint64(t.Len())
		fmt.Fprintf(&d.text, "[%d]", f.len)
	case f.kind == reflect.Slice:
		d.text.WriteString("[]")
	case refers && at.key:
		return fmt.Errorf("%v is a %v, which a key may not hold", t, kindName(t))
	case refers && at.owner != nil:
		return refuse(at, "%v is a %v in the private state of %v, which a copy might break", t, kindName(t), at.owner)
	case f.kind == reflect.Pointer:
		d.text.WriteString("*")
		f.elem, err = d.add(t.Elem(), at)
		return err
	case f.kind == reflect.Map:
		d.text.WriteString("map[")
		if f.key, err = d.add(t.Key(), place{path: at.path, key: true}); err != nil {
			return err
		}
		d.text.WriteString("]")
	case f.kind == reflect.Interface:
		return refuse(at, "%v can hold a value of any type", t)
	default:
		return refuse(at, "%v is a %v, and lacks MarshalBinary or UnmarshalBinary", t, kindName(t))
	}
	at.path += "[]"
	f.elem, err = d.add(t.Elem(), at)
	return err
}

// refuse returns the error for a type that cannot be saved, with the remedy if there is one.
func refuse(at place, format string, args ...any) error {
	if !at.key {
		format += `; the tag aviary:"-" leaves a field out`
	}
	return fmt.Errorf(format, args...)
}

func (d *describer) addStruct(f *form, at place) error {
	d.text.WriteString("struct{")
	for sf := range f.typ.Fields() {
		switch {
		case sf.Name == "_": // no program can read it
			continue
		case !at.key && sf.Tag.Get("aviary") == "-":
			f.omitted = append(f.omitted, sf.Name)
			continue
		case len(f.fields) > 0:
			d.text.WriteString("; ")
		}
		d.text.WriteString(sf.Name + " ")
		within := at
		if within.path = strings.TrimPrefix(at.path+"."+sf.Name, "."); at.owner == nil && keepsState(sf.PkgPath) {
			within.owner = f.typ
		}
		part, err := d.add(sf.Type, within)
		if err != nil {
			if donor := methodDonor(f.typ); donor != "" {
				return fmt.Errorf("field %s: %w; the struct is saved field by field because %s is embedded and has binary methods of its own", sf.Name, err, donor)
			}
			return fmt.Errorf("field %s: %w", sf.Name, err)
		}
		f.fields = append(f.fields, field{part, sf.Name, sf.Offset})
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

// isLock reports whether t is a lock, which is saved like any struct but always loads as zero.
func isLock(t reflect.Type) bool {
	return t == reflect.TypeFor[sync.Mutex]() || t == reflect.TypeFor[sync.RWMutex]()
}

// keepsState reports whether the unexported fields of a package's types may mean more than their
// values, as a *time.Location's address does. That goes for the standard library and for this module.
func keepsState(pkg string) bool {
	rest, ours := strings.CutPrefix(pkg, module)
	return isStandard(pkg) || ours && !strings.HasPrefix(rest, "internal/format/") && !strings.HasSuffix(rest, "_test")
}

// isStandard reports whether a package is in the standard library. A path without a dot is no sign
// of that, since a program's own module may have one.
func isStandard(pkg string) bool {
	const roots = " archive bufio bytes cmp compress container context crypto database debug embed encoding errors " +
		"expvar flag fmt go hash html image index internal io iter log maps math mime net os path plugin reflect " +
		"regexp runtime simd slices sort strconv strings structs sync syscall testing text time unicode unique " +
		"uuid vendor weak "
	root, _, _ := strings.Cut(pkg, "/")
	return strings.Contains(roots, " "+root+" ")
}
