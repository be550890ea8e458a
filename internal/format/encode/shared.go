package encode

import (
	"io"

	"github.com/aviary/aviary/internal/base/compare"
	"github.com/aviary/aviary/internal/format/wire"
)

// Shared is embedded by a dictionary that may change while it is being saved.
type Shared struct{ shared }

type shared struct{}

func (shared) changesWhileRead() {}

// BindShared is Bind for a zero table that other goroutines may be encoding.
//
// Their value receivers can only read e with a plain load. It is one word, so by the Go
// memory model they see nil or table. Both are right: nil reads as empty, and the write
// that calls BindShared has yet to take effect.
//
//go:norace
//go:noinline
func BindShared[T any, F form[T], E ~struct{ methods[T, F] }](e *E, table *T) {
	*e = E{methods[T, F]{table: table}}
}

// Save writes d in the saved format. Source is d, or the dictionary that d is a view of.
func Save[K comparable, V any](w io.Writer, d, source compare.Table[K, V]) error {
	if _, shared := source.(interface{ changesWhileRead() }); shared {
		return saveCopy(w, d)
	}
	return wire.Write(w, d.Len(), d.All())
}

// saveCopy is Save for a dictionary whose length may change. The format gives the count
// first, so it copies the entries.
func saveCopy[K comparable, V any](w io.Writer, d compare.Table[K, V]) error {
	keys, values := make([]K, 0, d.Len()), make([]V, 0, d.Len())
	for key, value := range d.All() {
		keys, values = append(keys, key), append(values, value)
	}
	defer clear(keys)
	defer clear(values)
	return wire.Write(w, len(keys), func(yield func(K, V) bool) {
		for i := range keys {
			if !yield(keys[i], values[i]) {
				return
			}
		}
	})
}
