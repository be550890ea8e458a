package cuckoo

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"slices"

	"github.com/aviary/aviary/internal/fields"
	"github.com/aviary/aviary/internal/text"
)

// MarshalJSON returns what [json.Marshal] gives for a built-in map with the
// entries of m: an object sorted by key, or null for the zero Map. It copies
// the entries to do so.
//
// As for any struct, the tag omitempty does not omit an empty Map; omitzero
// omits the zero Map.
func (m Map[K, V]) MarshalJSON() ([]byte, error) { return marshalJSON(builtin(&m, m.t == nil)) }

// MarshalJSON is like [Map.MarshalJSON].
func (m StringMap[V]) MarshalJSON() ([]byte, error) { return marshalJSON(builtin(&m, m.t == nil)) }

func marshalJSON[K comparable, V any](entries map[K]V) ([]byte, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false) // the caller's encoder escapes the result if it is set to
	err := encoder.Encode(entries)
	return bytes.TrimSuffix(out.Bytes(), []byte("\n")), err
}

// UnmarshalJSON adds the members of a JSON object to m, as [json.Unmarshal]
// does to a built-in map; null clears m. On error it leaves m as it was.
//
// The options of a [json.Decoder], such as UseNumber, do not reach the values,
// since encoding/json does not pass them on to this method.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error {
	var decoded map[K]V
	if err := json.Unmarshal(data, &decoded); err != nil {
		return err
	}
	if decoded == nil {
		m.Clear()
		return nil
	}

	// A built-in map's order is random, and a Seed promises the same layout
	// after the same calls.
	t := m.writable()
	type member struct {
		key   K
		value V
		hash  uint64
	}
	members := make([]member, 0, len(decoded))
	for key, value := range decoded {
		members = append(members, member{key, value, t.hasher.Hash(key)})
	}
	plan, _ := fields.PlanOf[K]() // a Seed promises nothing for keys that have none
	slices.SortFunc(members, func(a, b member) int {
		if a.hash == b.hash {
			return plan.Compare(&a.key, &b.key)
		}
		return cmp.Compare(a.hash, b.hash)
	})

	m.Grow(len(members) - m.Len())
	for _, e := range members {
		m.Insert(e.key, e.value)
	}
	return nil
}

// UnmarshalJSON is like [Map.UnmarshalJSON].
func (m *StringMap[V]) UnmarshalJSON(data []byte) error {
	var decoded map[string]V
	if err := json.Unmarshal(data, &decoded); err != nil {
		return err
	}
	if decoded == nil {
		m.Clear()
		return nil
	}
	keys := slices.Sorted(maps.Keys(decoded))
	for _, key := range keys {
		if len(key) > text.MaxLen {
			return tooLong(key)
		}
	}
	m.writable()
	m.Grow(len(keys) - m.Len())
	for _, key := range keys {
		m.Insert(key, decoded[key])
	}
	return nil
}
