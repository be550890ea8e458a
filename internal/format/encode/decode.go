package encode

import (
	"encoding/json"
	"fmt"
	"reflect"
)

// ReadJSON reads an object, an array for a set, or null.
func (t *Table) ReadJSON(data []byte) error {
	return t.merge(t.jsonElement(), func(into any) error { return json.Unmarshal(data, into) })
}

// jsonElement returns the type as which JSON reads a set's keys. It would take a list of bytes
// for binary data.
func (t *Table) jsonElement() reflect.Type {
	if t.Key.Kind() == reflect.Uint8 {
		return reflect.PointerTo(t.Key)
	}
	return t.Key
}

// ReadYAML has a library's function fill a built-in map or slice, and adds what it holds.
func (t *Table) ReadYAML(unmarshal func(into any) error) error {
	return t.merge(t.Key, unmarshal)
}

// ReadYAMLByValue is ReadYAML for a copy of a handle. If that is zero, the entries would be lost
// with it.
func (t *Table) ReadYAMLByValue(unmarshal func(into any) error) error {
	if t.Zero {
		return unsupported(t.Table, "read from YAML until a constructor has made it")
	}
	return t.ReadYAML(unmarshal)
}

// noEntries returns a variable that holds a nil map.
func (t *Table) noEntries() reflect.Value { return reflect.New(t.mapType()).Elem() }

// merge has unmarshal decode into a built-in map, and adds its entries. For a set it decodes a
// list of elements, which are keys or pointers to them.
func (t *Table) merge(element reflect.Type, unmarshal func(into any) error) error {
	if !t.Key.Comparable() {
		return t.noPlainForm()
	}
	return t.mergeInto(t.noEntries(), element, unmarshal)
}

// mergeInto is merge through a variable whose map may already have entries.
func (t *Table) mergeInto(entries reflect.Value, element reflect.Type, unmarshal func(into any) error) error {
	var err error
	if t.Set {
		err = t.decodeKeys(entries, element, unmarshal)
	} else {
		err = unmarshal(entries.Addr().Interface())
	}
	switch {
	case err != nil:
		return err
	case !entries.IsNil():
		return t.add(entries)
	case t.Zero:
	case t.Null != nil:
		t.Null()
	default:
		t.Clear()
	}
	return nil
}

// decodeKeys decodes a list as the keys of entries, which it leaves nil for a null.
func (t *Table) decodeKeys(entries reflect.Value, element reflect.Type, unmarshal func(into any) error) error {
	list := reflect.New(reflect.SliceOf(element)).Elem()
	if err := unmarshal(list.Addr().Interface()); err != nil || list.IsNil() {
		return err
	}
	entries.Set(reflect.MakeMapWithSize(entries.Type(), list.Len()))
	for i := range list.Len() {
		key := list.Index(i)
		if element != t.Key {
			if key = key.Elem(); !key.IsValid() {
				key = reflect.Zero(t.Key)
			}
		}
		if !key.Comparable() {
			return fmt.Errorf("aviary: element %d of the list is a %T, which cannot be a key", i, key.Interface())
		}
		entries.SetMapIndex(key, reflect.Zero(t.Value))
	}
	return nil
}

// add inserts the entries of a built-in map.
func (t *Table) add(entries reflect.Value) error {
	if err := t.ready(); err != nil {
		return err
	}
	run := t.NewRun(entries.Len())
	defer run.Wipe()
	keys, values := run.Keys(), run.Values()
	for i, next := 0, entries.MapRange(); next.Next(); i++ {
		keys.Index(i).SetIterKey(next)
		values.Index(i).SetIterValue(next)
	}
	if err := t.admit(run); err != nil {
		return err
	}
	t.Reserve(run.Len())

	// A built-in map's order is random, and for keys that have an order a Seed promises
	// the same layout after the same calls.
	order, ok := t.orderByFields(run)
	if !ok {
		t.Insert(run)
	}
	for _, i := range order {
		t.Insert(run.Slice(i, i+1))
	}
	return nil
}
