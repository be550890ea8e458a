package encode

import (
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"maps"
	"reflect"
	"slices"

	"github.com/aviary/aviary/internal/base/fields"
	"github.com/aviary/aviary/internal/format/wire"
)

// A Table is what the decoders need of a dictionary.
type Table[K comparable, V any] interface {
	wire.Target[K, V]
	All() iter.Seq2[K, V]
	Clear()
}

// A Target is a table to decode into. Each method adds entries to it, or else
// returns an error and adds none.
type Target[K comparable, V any] struct {
	Table Table[K, V]
	Set   bool // whether it is a list of keys in JSON and YAML

	// Make readies a zero table for writes, and leaves any other as it is.
	Make func() error

	// Admit, if not nil, returns an error for a key that the table cannot hold.
	Admit func(K) error

	// Null, if not nil, is called in place of Clear for a null.
	Null func()
}

// SetTarget returns the Target for s, without its functions.
func SetTarget[K comparable](s Set[K]) Target[K, struct{}] {
	return Target[K, struct{}]{Table: asMap[K]{s}, Set: true}
}

// Load reads the saved format from r.
func (t Target[K, V]) Load(r io.Reader) error { return wire.Read(r, t.commit) }

// LoadFile reads the saved format from a file.
func (t Target[K, V]) LoadFile(name string) error { return wire.ReadFile(name, t.commit) }

// Gob reads the saved format from data.
func (t Target[K, V]) Gob(data []byte) error { return wire.Unmarshal(data, t.commit) }

func (t Target[K, V]) commit(b *wire.Batch[K, V]) error {
	if err := t.Make(); err != nil {
		return err
	}
	if t.Admit != nil {
		for key := range b.All() {
			if err := t.Admit(key); err != nil {
				return fmt.Errorf("%w: %w", wire.ErrType, err)
			}
		}
	}
	b.InsertInto(t.Table)
	return nil
}

// JSON reads an object, an array for a set, or null.
func (t Target[K, V]) JSON(data []byte) error {
	return t.Decode(func(into any) error { return json.Unmarshal(data, into) })
}

// Decode has a library's function fill a built-in map or slice, and adds what it holds.
func (t Target[K, V]) Decode(unmarshal func(into any) error) error { return t.merge(nil, unmarshal) }

// merge is Decode into a map that may already have entries.
func (t Target[K, V]) merge(entries map[K]V, unmarshal func(into any) error) error {
	var err error
	if t.Set {
		entries, err = decodeKeys[K, V](unmarshal)
	} else {
		err = unmarshal(&entries)
	}
	switch {
	case err != nil:
		return err
	case entries != nil:
		return t.add(entries)
	case t.Null != nil:
		t.Null()
	default:
		t.Table.Clear()
	}
	return nil
}

// decodeKeys decodes a list as the keys of a map, which is nil for a null.
func decodeKeys[K comparable, V any](unmarshal func(into any) error) (map[K]V, error) {
	var list []*K // a []K might be taken for binary data
	if err := unmarshal(&list); err != nil || list == nil {
		return nil, err
	}
	entries := make(map[K]V, len(list))
	for i, key := range list {
		if key == nil {
			key = new(K)
		}
		if !reflect.ValueOf(key).Elem().Comparable() {
			return nil, fmt.Errorf("aviary: element %d of the list is a %T, which cannot be a key", i, *key)
		}
		entries[*key] = *new(V)
	}
	return entries, nil
}

func (t Target[K, V]) add(entries map[K]V) error {
	if err := t.Make(); err != nil {
		return err
	}
	if t.Admit != nil {
		for key := range entries {
			if err := t.Admit(key); err != nil {
				return err
			}
		}
	}
	if g, ok := t.Table.(interface{ Grow(n int) }); ok {
		g.Grow(len(entries) - t.Table.Len())
	}
	if _, err := fields.PlanOf[K](); err != nil {
		for key, value := range entries {
			t.Table.Insert(key, value)
		}
		return nil
	}
	// A built-in map's order is random, and for these keys a Seed promises the same
	// layout after the same calls.
	keys := slices.Collect(maps.Keys(entries))
	sortKeys(keys)
	for _, key := range keys {
		t.Table.Insert(key, entries[key])
	}
	return nil
}
