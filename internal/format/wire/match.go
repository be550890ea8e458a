package wire

import (
	"fmt"
	"go/token"
	"reflect"
	"slices"
	"strings"
	"unsafe"
)

// Rules relax the match between a saved value type and the program's, as aviary.LoadOptions says.
type Rules struct{ ByName, DropFields bool }

// A matcher makes the decodeFuncs from saved forms to those of Go types. Even under the strict
// rules a lock matches whatever a release of Go has in one, and a saved field is passed over if
// the program's has the tag that leaves it out.
type matcher struct {
	Rules
	postpones bool // the Go type has a part that is filled only after the last checksum
	narrows   bool // a number may not fit
	made      map[[2]*form]*decodeFunc
}

// once returns what compile makes of a saved form, for a wanted one. It calls that only the first
// time, even if the form contains itself.
func (m *matcher) once(saved, want *form, compile func(saved *form) (decodeFunc, error)) (_ decodeFunc, err error) {
	decode, ok := m.made[[2]*form{saved, want}]
	switch {
	case !ok:
		if decode = new(decodeFunc); m.made == nil {
			m.made = map[[2]*form]*decodeFunc{}
		}
		m.made[[2]*form{saved, want}] = decode
		*decode, err = compile(saved)
	case *decode == nil: // it is under way
		return func(d *decoder, p unsafe.Pointer) { (*decode)(d, p) }, nil
	}
	return *decode, err
}

// key is match for a key, to which the strict rules always apply.
func (m *matcher) key(saved, want *form) (decodeFunc, error) {
	defer func(r Rules) { m.Rules = r }(m.Rules)
	m.Rules = Rules{}
	decode, err := m.match(saved, want)
	if err != nil {
		return nil, fmt.Errorf("%s is %s in the file and %v in the program, and keys must match exactly", strings.TrimSuffix("a key in "+subject(want.path), " in the value"), quote(saved.text), want.typ)
	}
	return decode, nil
}

func (m *matcher) match(saved, want *form) (decodeFunc, error) {
	if !m.ByName && (saved.kind != want.kind || saved.len != want.len || saved.indirect != want.indirect) {
		return nil, differ(saved, want)
	}
	want = want.resolved()
	return m.once(saved.resolved(), want, func(saved *form) (decodeFunc, error) { return m.compile(saved, want) })
}

func (m *matcher) compile(saved, want *form) (decode decodeFunc, err error) {
	switch from, to := saved.kind, want.kind; {
	case from == reflect.Pointer || to == reflect.Pointer:
		return m.pointer(saved, want)
	case isLock(want.typ) && saved.every(mayBeInLock) && from == reflect.Struct:
		return m.skipper(saved), nil
	case widths[to] > 0 || to == reflect.String:
		m.narrows = m.narrows || widths[from] > widths[to] || isSigned(from) != isSigned(to)
		decode = scalarDecoder(saved, want)
	case from != to || saved.len != want.len || saved.name != want.name:
	case to == opaque:
		decode = opaqueDecoder(saved, want)
	case to == reflect.Struct:
		return m.structure(saved, want)
	default:
		return m.collection(saved, want)
	}
	if decode == nil {
		return nil, differ(saved, want)
	}
	return decode, nil
}

func mayBeInLock(f *form) bool {
	return isInteger(f.kind) || f.kind == reflect.Struct && !slices.ContainsFunc(f.fields, func(f field) bool { return token.IsExported(f.name) })
}

// pointer matches two forms of which at least one is a pointer.
func (m *matcher) pointer(saved, want *form) (decode decodeFunc, err error) {
	from, to := saved, want
	if saved.kind == reflect.Pointer {
		from = saved.elem
	}
	if want.kind == reflect.Pointer {
		to = want.elem
	}
	// Only one level may be added or removed, or a type such as "type P *P" would match anything.
	if saved.kind != want.kind && (from.resolved().kind == reflect.Pointer || to.resolved().kind == reflect.Pointer) {
		return nil, differ(saved, want)
	}
	if decode, err = m.match(from, to); err != nil {
		return nil, err
	}
	if want.kind == reflect.Pointer {
		decode = allocating(to.typ, decode)
	}
	if saved.kind == reflect.Pointer {
		decode = unlessNil(saved, decode)
	}
	return decode, nil
}

// collection matches two arrays of one length, two slices or two maps.
func (m *matcher) collection(saved, want *form) (decodeFunc, error) {
	elem, err := m.match(saved.elem, want.elem)
	if err != nil {
		return nil, err
	}
	switch bytes := saved.elem.kind == reflect.Uint8 && want.elem.kind == reflect.Uint8; {
	case want.kind == reflect.Map:
		key, err := m.key(saved.key, want.key)
		return builtinMapDecoder(saved, want.typ, key, elem, m.postpones), err
	case want.kind == reflect.Slice && bytes:
		return decodeBytes, nil
	case want.kind == reflect.Slice:
		return sliceDecoder(saved, want.typ, elem), nil
	case saved.leastBytes() == 0 && want.leastBytes() == 0:
		return decodeNothing, nil
	case bytes:
		return func(d *decoder, p unsafe.Pointer) { copy(unsafe.Slice((*byte)(p), want.len), d.take(int(want.len))) }, nil
	}
	return arrayDecoder(elem, int(want.len), want.typ.Elem().Size()), nil
}

func (m *matcher) structure(saved, want *form) (decodeFunc, error) {
	indexes := make(map[string]int, len(want.fields))
	for i, f := range want.fields {
		indexes[f.name] = i
	}
	if len(saved.fields) > 0 && len(want.fields) > 0 && !slices.ContainsFunc(saved.fields, func(f field) bool {
		_, ok := indexes[f.name]
		return ok || slices.Contains(want.omitted, f.name)
	}) {
		return nil, fmt.Errorf("%w, which have no field in common", differ(saved, want))
	}

	var parts []part
	matched := 0
	for _, f := range saved.fields {
		i, ok := indexes[f.name]
		switch {
		case ok && (m.ByName || i == matched):
			decode, err := m.match(f.form, want.fields[i].form)
			if err != nil {
				return nil, err
			}
			parts, matched = append(parts, part{decode, want.fields[i].offset}), matched+1
		case ok:
			return nil, fmt.Errorf("%s is in another place in the file", subject(want.fields[i].path))
		case !slices.Contains(want.omitted, f.name) && !(m.ByName && m.DropFields):
			return nil, fmt.Errorf("the file has field %s, which is %s, and the program's %v has not", quote(join(want.path, f.name)), quote(f.text), want.typ)
		case f.leastBytes() > 0:
			parts = append(parts, part{decode: m.skipper(f.form)})
		}
	}
	if matched < len(want.fields) && !m.ByName {
		missing := want.fields[matched]
		return nil, fmt.Errorf("the program has %s, which is %v, and the file has not", subject(missing.path), missing.typ)
	}
	return structDecoder(parts), nil
}

func differ(saved, want *form) error {
	return fmt.Errorf("%s is %s in the file and %v in the program", subject(want.path), quote(saved.text), want.typ)
}

// subject names the part of a value that has a path.
func subject(path string) string {
	switch {
	case path == "":
		return "the value"
	case path[0] == '[':
		return "the value" + path
	}
	return "field " + path
}

func join(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

// quote makes a part of a description fit for a message.
func quote(text string) string {
	const most = 80
	if len(text) > most {
		text = text[:most] + "..."
	}
	return fmt.Sprintf("%q", text)
}
