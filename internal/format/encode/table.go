package encode

import (
	"reflect"

	"github.com/aviary/aviary/internal/format/view"
)

// A Table is a dictionary or a set, as it is at the start of one call of an encoder.
// Each method that decodes adds entries to it, or else returns an error and adds none.
type Table struct {
	*view.View

	Set    bool // it is a list of keys in JSON, YAML and fmt
	Zero   bool // it is a nil pointer or a zero value, and encodes as a nil map or slice
	Shared bool // other goroutines may change it while it is read

	CopiesKeys bool // it keeps no string that it is given as a key

	// Make, if not nil, readies a zero table for writes, and leaves any other as it is.
	Make func() error

	// Admit, if not nil, returns an error for a key that the table cannot hold.
	Admit func(key reflect.Value) error

	// Null, if not nil, is called in place of Clear for a null, unless Zero is set.
	Null func()

	// StandIn, if not nil, is given the number of entries that an empty table is about to load. It
	// returns a table with the same Config and room for them, and a function that moves that one's
	// contents to this. If this one has room, it may return just that. It may also return nil.
	StandIn func(n int) (into *Table, adopt func())
}

// ZeroTableWrite begins the panic of a write to a nil or zero table. The name of its constructor follows.
const ZeroTableWrite = "aviary: write to a nil or zero table; make one with "

// Shared is embedded by a dictionary that may change while it is being saved.
type Shared struct{ shared }

type shared struct{}

func (shared) changesWhileRead() {}

// IsShared reports whether dictionary embeds [Shared].
func IsShared(dictionary any) bool {
	_, ok := dictionary.(interface{ changesWhileRead() })
	return ok
}

// ready calls Make, if there is one.
func (t *Table) ready() error {
	if t.Make == nil {
		return nil
	}
	return t.Make()
}

// admit returns the first error that Admit has for a key of a run.
func (t *Table) admit(run view.Run) (err error) {
	if t.Admit == nil {
		return nil
	}
	for i, keys := 0, run.Keys(); i < run.Len() && err == nil; i++ {
		err = t.Admit(keys.Index(i))
	}
	return err
}
