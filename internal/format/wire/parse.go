package wire

import (
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// parse returns the forms in a description, in time and memory proportional to its length. It
// reports false if that is not one, or has types within one another over maxNesting deep.
func parse(description string) (key, value *form, ok bool) {
	p := parser{rest: description}
	if !p.skip("map[") {
		return nil, nil, false
	}
	key, value = p.entry(nil)
	return key, value, !p.failed && p.rest == ""
}

// A parser has no input left once it has failed, so its steps need no checks.
type parser struct {
	rest   string
	depth  int
	failed bool
}

func (p *parser) fail() { p.rest, p.failed = "", true }

func (p *parser) skip(text string) (ok bool) {
	p.rest, ok = strings.CutPrefix(p.rest, text)
	return ok
}

func (p *parser) expect(text string) {
	if !p.skip(text) {
		p.fail()
	}
}

// word reads an identifier or a number.
func (p *parser) word() string {
	rest := strings.TrimLeftFunc(p.rest, func(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) })
	word := p.rest[:len(p.rest)-len(rest)]
	if p.rest = rest; word == "" {
		p.fail()
	}
	return word
}

func (p *parser) number() uint64 {
	word := p.word()
	n, err := strconv.ParseUint(word, 10, 63)
	if err != nil || n > 0 && word[0] == '0' || n == 0 && word != "0" {
		p.fail()
	}
	return n
}

// entry reads what follows "map[".
func (p *parser) entry(enclosing []*form) (key, value *form) {
	if key = p.form(nil); p.failed || key.version() > 1 {
		p.fail()
	}
	p.expect("]")
	return key, p.form(enclosing)
}

// form reads a type that is within some others, outermost first.
func (p *parser) form(enclosing []*form) *form {
	f, start := &form{kind: reflect.Bool}, p.rest
	if p.depth++; p.depth > maxNesting {
		p.fail()
	}
	switch within := append(enclosing, f); {
	case p.skip("^"):
		p.refer(f, enclosing)
	case p.skip("[]"):
		f.kind = reflect.Slice
		f.elem = p.form(within)
	case p.skip("["):
		f.kind, f.len = reflect.Array, p.number()
		p.expect("]")
		f.elem = p.form(within)
	case p.skip("map["):
		f.kind = reflect.Map
		f.key, f.elem = p.entry(within)
	case p.skip("struct{"):
		f.kind = reflect.Struct
		p.fields(f, within)
	case p.skip("*"):
		f.kind = reflect.Pointer
		if f.elem = p.form(within); f.elem.kind == opaque && !f.elem.indirect {
			*f = form{kind: opaque, name: f.elem.name, indirect: true}
		}
	case p.skip("dictionary"):
		f.kind, f.name = opaque, tableName
	case p.skip("binary("):
		if f.kind, f.name = opaque, "binary()"; !p.skip(")") {
			f.name = "binary(" + p.word() + ")"
			p.expect(")")
		}
	default:
		p.scalar(f)
	}
	p.depth--
	f.text = start[:len(start)-len(p.rest)]
	return f
}

func (p *parser) scalar(f *form) {
	word := p.word()
	for kind := reflect.Bool; kind <= reflect.String; kind++ {
		if (widths[kind] > 0 || kind == reflect.String) && word == kind.String() {
			f.kind = kind
			return
		}
	}
	p.fail()
}

// refer reads the k of ^k. As in Go, a type can contain itself only through a slice, a pointer
// or a map.
func (p *parser) refer(f *form, enclosing []*form) {
	k := p.number()
	if k == 0 || k > uint64(len(enclosing)) {
		p.fail()
		return
	}
	cycle := enclosing[len(enclosing)-int(k):]
	f.kind, f.len, f.elem = again, k, cycle[0]
	if !slices.ContainsFunc(cycle, func(f *form) bool { return f.kind != reflect.Array && f.kind != reflect.Struct }) {
		p.fail()
	}
}

func (p *parser) fields(f *form, within []*form) {
	named := map[string]bool{}
	for !p.failed && !p.skip("}") {
		if len(f.fields) > 0 {
			p.expect("; ")
		}
		name := p.word()
		if p.expect(" "); named[name] {
			p.fail()
		}
		named[name] = true
		f.fields = append(f.fields, field{form: p.form(within), name: name})
	}
}
