package wire

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/aviary/aviary/internal/format/view"
)

// A Schema is all that the format needs to know of a type of entry.
type Schema struct {
	Description string

	key, value               *form
	encodeKey, encodeValue   encodeFunc
	version                  uint32
	least                    uint64    // the fewest bytes that an entry takes in a file
	padded                   bool      // that is a zero byte
	postpones                bool      // a part of it is filled only after the last checksum
	keyStrings, valueStrings []uintptr // the offsets of their strings in memory

	own   *Reading                // of a file with the same description
	other atomic.Pointer[Reading] // of the latest other, since nested tables come by the thousand
}

// A Reading is how to read the entries that were saved under one description.
type Reading struct {
	description        string
	rules              Rules
	key, value         decodeFunc
	skipKey, skipValue decodeFunc
	version            uint32
	least              uint64
	padded             bool
}

// schemas holds a *Schema for each pair of types seen so far. Making one costs more
// than saving a small table.
var schemas sync.Map

// SchemaOf returns the Schema of some types, or an error that names one that cannot be saved.
func SchemaOf(t view.Types) (*Schema, error) { return schemaOf(t, false) }

func schemaOf(t view.Types, plainKey bool) (*Schema, error) {
	type name struct {
		view.Types
		plainKey bool
	}
	if s, ok := schemas.Load(name{t, plainKey}); ok {
		return s.(*Schema), nil
	}
	description, key, value, err := describe(t.Key, t.Value, plainKey)
	if err != nil {
		return nil, err
	}
	made := encoders{}
	s := &Schema{
		Description: description, key: key, value: value, version: value.version(),
		encodeKey: made.of(key), encodeValue: made.of(value),
		keyStrings: stringOffsets(key, 0), valueStrings: stringOffsets(value, 0),
	}
	s.least, s.padded = counted(key, value)
	s.postpones = !key.every(decodesAtOnce) || !value.every(decodesAtOnce)
	value.every(func(f *form) bool { f.leastBytes(); return true }) // so that no later use writes to them
	key.every(func(f *form) bool { f.leastBytes(); return true })
	if s.own, _, err = s.match(description, key, value, Rules{}); err != nil {
		return nil, err
	}
	schemas.Store(name{t, plainKey}, s)
	return s, nil
}

// match returns the Reading of the forms in a description, and whether a number in it may not fit.
func (s *Schema) match(description string, key, value *form, rules Rules) (r *Reading, narrows bool, err error) {
	m := matcher{Rules: rules, postpones: s.postpones}
	r = &Reading{description: description, rules: rules, version: value.version()}
	r.least, r.padded = counted(key, value)
	if r.key, err = m.key(key, s.key); err == nil {
		r.value, err = m.match(value, s.value)
	}
	if err == nil {
		r.skipKey, r.skipValue = m.skipper(key), m.skipper(value)
	}
	return r, m.narrows, err
}

// Reading returns that of a description under some rules, or an [ErrType]. If advise is set, the
// error says which rules would have done.
func (s *Schema) Reading(description []byte, rules Rules, advise bool) (*Reading, error) {
	if string(description) == s.Description {
		return s.own, nil
	}
	if r := s.other.Load(); r != nil && r.description == string(description) && r.rules == rules {
		return r, nil
	}
	text := string(description)
	got, want := contrast(text, s.Description)
	key, value, ok := parse(text)
	if !ok {
		return nil, fmt.Errorf("%w: it holds %q, not %q", ErrType, got, want)
	}
	r, _, err := s.match(text, key, value, rules)
	if err == nil {
		s.other.Store(r)
		return r, nil
	}
	advice := ""
	for _, o := range []struct {
		Rules
		names string
	}{{Rules{ByName: true}, "ByName"}, {Rules{true, true}, "ByName and DropFields"}} {
		if _, narrows, err := s.match(text, key, value, o.Rules); advise && err == nil {
			if advice = "; LoadWith can load it with " + o.names; narrows {
				advice += ", if its numbers fit"
			}
			break
		}
	}
	return nil, fmt.Errorf("%w: it holds %q, not %q: %w%s", ErrType, got, want, err, advice)
}

// contrast cuts two descriptions down to the part around their first difference.
func contrast(a, b string) (string, string) {
	const margin = 100
	same := 0
	for same < min(len(a), len(b)) && a[same] == b[same] {
		same++
	}
	cut := func(s string) string {
		if len(s) > same+margin {
			s = s[:same+margin] + "..."
		}
		if same > margin {
			s = "..." + s[same-margin:]
		}
		return s
	}
	return cut(a), cut(b)
}
