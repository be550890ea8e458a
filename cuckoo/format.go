package cuckoo

import (
	"fmt"
	"maps"
)

// Format implements [fmt.Formatter]. Under every verb and flag, m prints as a
// built-in map with its entries would, sorted by key; the zero Map prints as a
// nil one. It copies the entries to do so.
func (m Map[K, V]) Format(f fmt.State, verb rune) {
	fmt.Fprintf(f, fmt.FormatString(f, verb), m.builtin())
}

// builtin copies m to a built-in map, so that fmt and encoding/json apply their
// own rules for maps, whatever those are in the Go release at hand.
func (m *Map[K, V]) builtin() map[K]V {
	if m.d == nil {
		return nil
	}
	entries := make(map[K]V, m.Len())
	maps.Insert(entries, m.All())
	return entries
}
