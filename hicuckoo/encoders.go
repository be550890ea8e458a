package hicuckoo

//go:generate go run ../internal/format/encode/gen Map[K,V]

import (
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
	"github.com/aviary/aviary/internal/history/canon"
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
	}, StandIn: func(n int) (*encode.Table, func()) {
		c := m
		if m.table() == nil {
			if c = new(Map[K, V]); c.init(Config[K]{}) != nil {
				return nil, nil
			}
		} else if m.t.loops.Running() {
			return nil, nil
		} else if n > m.t.band.Hi {
			c = m.Clone()
		}
		if n > c.t.band.Hi {
			c.t.resize(n, nil)
		}
		return c.encoder(), func() {
			if c.t.len < c.t.band.Lo { // the file had a key twice
				c.t.resize(c.t.len, nil)
			}
			encode.Adopt(&m.t, c.t)
			canon.Scrub(m.t)
		}
	}}
}
