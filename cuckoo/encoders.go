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
		Null:  func() { m.t = (*stringMapTable[V])(m.table().emptied()) },
	}
}

func admitValue(key reflect.Value) error { return admit(key.String()) }

// encoder returns m as the encoders see it.
//
//go:noinline
func (m *HashedMap[K, V]) encoder() *encode.Table {
	return &encode.Table{View: view.Of(m), Zero: m.table() == nil, Make: func() error {
		if m.table() == nil {
			return errNoHasher
		}
		return nil
	}}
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
