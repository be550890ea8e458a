package openaddr

import "io"

// Save writes m as [aviary.Save] would if a Map had Delete, in linear time and
// constant memory. The same Config, Seed included, and the same contents give
// the same bytes on every machine.
func (m *Map[K, V]) Save(w io.Writer) error { return m.encoder().Save(w) }

// Load inserts the entries of any saved dictionary from K to V, by the rules of
// [aviary.Load]: all or nothing, in linear time, and with a temporary copy of
// the entries, which it wipes.
func (m *Map[K, V]) Load(r io.Reader) error { return m.encoder().Load(r) }

// SaveFile is Save to the named file, by the rules of [aviary.SaveFile].
func (m *Map[K, V]) SaveFile(name string) error { return m.encoder().SaveFile(name) }

// LoadFile is Load from the named file, by the rules of [aviary.LoadFile].
func (m *Map[K, V]) LoadFile(name string) error { return m.encoder().LoadFile(name) }
