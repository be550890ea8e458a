package wire

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"
)

// A table is one of this module's, as a value in another. Its bytes are a saved
// dictionary.
//
// Tables have gob's methods rather than MarshalBinary. Otherwise a struct that embeds
// one would stop being saved by a MarshalBinary of its own (see methodDonor), and its
// files would no longer load.
type table interface {
	GobEncode() ([]byte, error)
	GobDecode([]byte) error
}

var module = strings.TrimSuffix(reflect.TypeFor[table]().PkgPath(), "internal/format/wire")

// isTable reports whether t is a table itself, and not a struct that embeds one.
func isTable(t reflect.Type) bool {
	name, _, generic := strings.Cut(t.Name(), "[")
	return generic && strings.HasPrefix(t.PkgPath(), module) &&
		(name == "Map" || name == "StringMap" || name == "Set" || name == "Classic") &&
		reflect.PointerTo(t).Implements(reflect.TypeFor[table]())
}

var tableMethods = &methods{
	func(p reflect.Value) (data []byte, err error) {
		err = nest(func() (err error) {
			data, err = p.Interface().(table).GobEncode()
			return err
		})
		return data, err
	},
	func(p reflect.Value, data []byte) error {
		return nest(func() error { return p.Interface().(table).GobDecode(data) })
	},
}

var errTablesTooDeep = fmt.Errorf("aviary: a table contains itself, or tables nest over %d deep", maxTables)

// nest calls f, unless the goroutine is already within maxTables calls of it. Gob's
// methods have no argument that could carry the depth, so it is read off the stack.
//
//go:noinline
func nest(f func() error) error {
	callers := make([]uintptr, 128)
	n := runtime.Callers(1, callers)
	for ; n == len(callers); n = runtime.Callers(1, callers) {
		callers = make([]uintptr, 4*n)
	}
	depth := 0
	if n > maxTables { // or else there is no need to count
		self := runtime.FuncForPC(callers[0] - 1).Entry()
		for _, pc := range callers[:n] {
			if runtime.FuncForPC(pc-1).Entry() == self {
				depth++
			}
		}
	}
	if depth > maxTables {
		return errTablesTooDeep
	}
	return f()
}
