package orient

//go:generate go run ../internal/format/encode/gen Map[K,V] !Forest

import (
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
)

// encoder returns m as the encoders see it.
//
//go:noinline
func (m *Map[K, V]) encoder() *encode.Table {
	return &encode.Table{View: view.Of(m), Zero: m.table() == nil, Make: func() error {
		if m.table() != nil {
			return nil
		}
		return m.init(Config[K]{})
	}}
}
