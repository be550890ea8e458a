package openaddr

import (
	"io"

	"github.com/aviary/aviary/internal/format/atomicfile"
	"github.com/aviary/aviary/internal/format/wire"
)

// Save writes m as [aviary.Save] would if a Map had Delete, in linear time and
// constant memory. The same Config, Seed included, and the same contents give
// the same bytes on every machine.
func (m *Map[K, V]) Save(w io.Writer) error { return wire.Write(w, m.Len(), m.All()) }

// Load inserts the entries of any saved dictionary from K to V, by the rules of
// [aviary.Load]: all or nothing, in linear time, and with a temporary copy of
// the entries, which it wipes.
func (m *Map[K, V]) Load(r io.Reader) error { return m.target().Load(r) }

// SaveFile is Save to the named file, by the rules of [aviary.SaveFile].
func (m *Map[K, V]) SaveFile(name string) error { return atomicfile.Write(name, m.Save) }

// LoadFile is Load from the named file, by the rules of [aviary.LoadFile].
func (m *Map[K, V]) LoadFile(name string) error { return m.target().LoadFile(name) }
