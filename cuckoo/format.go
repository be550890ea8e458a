package cuckoo

import (
	"fmt"
	"maps"

	"github.com/aviary/aviary"
)

// Format implements [fmt.Formatter]. Under every verb and flag, m prints as a
// built-in map with its entries would, sorted by key; the zero Map prints as a
// nil one. It copies the entries to do so.
func (m Map[K, V]) Format(f fmt.State, verb rune) {
	fmt.Fprintf(f, fmt.FormatString(f, verb), builtin(&m, m.t == nil))
}

// Format is like [Map.Format].
func (m StringMap[V]) Format(f fmt.State, verb rune) {
	fmt.Fprintf(f, fmt.FormatString(f, verb), builtin(&m, m.t == nil))
}

// builtin copies d to a built-in map, so that fmt and encoding/json apply their
// own rules for maps, whatever those are in the Go release at hand.
func builtin[K comparable, V any](d aviary.Dictionary[K, V], zero bool) map[K]V {
	if zero {
		return nil
	}
	entries := make(map[K]V, d.Len())
	maps.Insert(entries, d.All())
	return entries
}
