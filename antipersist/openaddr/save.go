package openaddr

import (
	"io"

	"github.com/aviary/aviary/internal/wire"
)

// Save writes m as [aviary.Save] would if a Map had Delete, in linear time and
// constant memory. The same Config, Seed included, and the same contents give
// the same bytes on every machine.
func (m *Map[K, V]) Save(w io.Writer) error { return wire.Write(w, m.Len(), m.All()) }

// Load inserts the entries of any saved dictionary from K to V, by the rules of
// [aviary.Load]: all or nothing, in linear time, and with a temporary copy of
// the entries, which it wipes.
func (m *Map[K, V]) Load(r io.Reader) error {
	return wire.Read(r, func(b *wire.Batch[K, V]) error {
		b.InsertInto(m)
		return nil
	})
}
