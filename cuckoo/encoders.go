package cuckoo

//go:generate go run ../internal/format/encode/gen *Map[K,V] *StringMap[V] *HashedMap[K,V] *Set[K] Classic[K,V]

import (
	"errors"
	"reflect"

	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/format/view"
)

// encoder returns m as the encoders see it.
//
//go:noinline
func (m *Map[K, V]) encoder() *encode.Table {
	return &encode.Table{
		View: view.Of(m),
		Zero: m.table() == nil,
		Make: func() error { m.writable(); return nil },
		Null: func() { m.t = (*mapTable[K, V])(m.table().Emptied()) },

		StandIn: func(n int) (*encode.Table, func()) {
			c := new(Map[K, V])
			if m.table() == nil {
				c.Grow(n)
			} else if c.t = (*mapTable[K, V])(m.table().StandIn(n)); c.t == nil {
				return nil, nil
			}
			return c.encoder(), func() {
				encode.Adopt(&m.t, c.t)
				m.table().Relocated()
			}
		},
	}
}

// encoder returns m as the encoders see it.
//
//go:noinline
func (m *StringMap[V]) encoder() *encode.Table {
	return &encode.Table{
		View:  view.Of(m),
		Zero:  m.table() == nil,
		Admit: admitValue,
		Make:  func() error { m.writable(); return nil },
		Null:  func() { m.t = stringMapTableOf[V](m.table().emptied()) },

		CopiesKeys: true,
		StandIn: func(n int) (*encode.Table, func()) {
			c := new(StringMap[V])
			if m.table() == nil {
				c.Grow(n)
			} else if c.t = stringMapTableOf[V](m.table().standIn(n)); c.t == nil {
				return nil, nil
			}
			return c.encoder(), func() {
				encode.Adopt(&m.t, c.t)
				m.table().Relocated()
			}
		},
	}
}

func admitValue(key reflect.Value) error { return admit(key.String()) }

// encoder returns m as the encoders see it.
//
//go:noinline
func (m *HashedMap[K, V]) encoder() *encode.Table {
	if m.table() == nil {
		return &encode.Table{View: view.Of(m), Zero: true, Make: func() error { return errNoHasher }}
	}
	return &encode.Table{View: view.Of(m)}
}

var errNoHasher = errors.New("cuckoo: cannot decode into a HashedMap that has no Hasher; make it with NewHashedMap first")

// encoder returns s as the encoders see it.
//
//go:noinline
func (s *Set[K]) encoder() *encode.Table {
	t := s.asMap().encoder()
	t.Set = true
	return t
}
