package wire

import (
	"fmt"
	"io"
	"reflect"
	"strings"
)

// tableName is the description of one of this module's tables, as a value in another. Its bytes
// are a saved dictionary.
const tableName = "dictionary"

// A table is one of this module's.
//
// Tables have gob's methods rather than MarshalBinary. Otherwise a struct that embeds
// one would stop being saved by a MarshalBinary of its own (see methodDonor), and its
// files would no longer load.
type table interface{ GobDecode([]byte) error }

var module = strings.TrimSuffix(reflect.TypeFor[table]().PkgPath(), "internal/format/wire")

// isTable reports whether t is a table itself, and not a struct that embeds one. A HashedMap
// does not count, since nothing could give it a Hasher as it was loaded.
func isTable(t reflect.Type) bool {
	name, _, generic := strings.Cut(t.Name(), "[")
	return generic && strings.HasPrefix(t.PkgPath(), module) &&
		(name == "Map" || name == "StringMap" || name == "Set" || name == "Classic") &&
		reflect.PointerTo(t).Implements(reflect.TypeFor[table]())
}

// A Table is one of this module's, without its types.
type Table interface {
	Write(w io.Writer, s Style) error
	Target() Target
}

// A table's exported methods have no argument that could carry a Style or Rules, and its others
// cannot be called from here. So when GobDecode is given this very slice, it decodes nothing, and
// returns a Reply as its error.
var request = []byte{0}

// IsRequest reports whether the argument of a GobDecode asks for a [Reply].
func IsRequest(data []byte) bool { return len(data) == 1 && &data[0] == &request[0] }

// A Reply passes a Table as an error.
type Reply struct{ Table }

func (Reply) Error() string { return "aviary: not an error" }

// TableOf returns the Table that a pointer points to, or nil if that is any other type.
func TableOf(pointer any) Table {
	t := reflect.TypeOf(pointer)
	if t == nil || t.Kind() != reflect.Pointer || !isTable(t.Elem()) {
		return nil
	}
	return tableAt(pointer)
}

func tableAt(pointer any) Table { return pointer.(table).GobDecode(request).(Reply).Table }

var errTablesTooDeep = fmt.Errorf("aviary: a table contains itself, or tables nest over %d deep", maxTables)

// nestedBytes returns the bytes of a table that is within e's entry. They are good until the next call.
func (e *encoder) nestedBytes(pointer any) ([]byte, error) {
	if e.depth == maxTables {
		return nil, errTablesTooDeep
	}
	style := e.Style
	style.depth++
	e.scratch = e.scratch[:0]
	err := tableAt(pointer).Write((*limitedBuffer)(&e.scratch), style)
	return e.scratch, err
}

// A limitedBuffer takes no more than an entry may.
type limitedBuffer Buffer

func (b *limitedBuffer) Write(p []byte) (int, error) {
	if len(*b)+len(p) > maxEntry {
		return 0, errEntrySize
	}
	return (*Buffer)(b).Write(p)
}

// loadNested fills a zero table that is within d's entry.
func (d *decoder) loadNested(pointer any, data []byte) error {
	if d.depth == maxTables {
		return errTablesTooDeep
	}
	return unmarshal(&decoder{buf: data, rules: d.rules, depth: d.depth + 1}, tableAt(pointer).Target())
}
