package openaddr

import (
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
)

// encoders gives a Map its methods for fmt, JSON, gob, YAML, XML and go-cmp.
type encoders[K comparable, V any] encode.OfMap[K, V, Map[K, V], *Map[K, V]]

func (m *Map[K, V]) encoder() *encode.Table {
	return &encode.Table{View: view.Of(m), Make: func() error {
		if m.IsZero() {
			return m.init(Config[K]{})
		}
		return nil
	}}
}

// UnmarshalJSON adds the members of a JSON object to m, which may be the zero
// value; null clears it. On error it adds nothing.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error { return m.encoder().ReadJSON(data) }

// GobDecode adds the entries of a saved dictionary to m, which may be the zero value.
// On error it adds nothing.
func (m *Map[K, V]) GobDecode(data []byte) error { return m.encoder().ReadGob(data) }
