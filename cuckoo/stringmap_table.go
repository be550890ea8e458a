package cuckoo

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/text"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A stringTable is all of a StringMap but the reading and writing of values, so it is
// compiled once. A slot has a text.Key for its string, and the store holds the text of those
// that are long. The methods that do not insert take a nil table as empty.
//
// No method keeps a string that it is given, or lets a user's hash see it, so one
// may be made of bytes that will change.
type stringTable struct {
	engine.Table
	store *text.Store // nil until a key is long
}

// newStringType returns what is the same for all types of value.
func newStringType() *engine.Type {
	return &engine.Type{
		Keys:         hashing.KeysOf(reflect.TypeFor[string]()),
		Hash:         hashKeys,
		SlowToRehash: func(f *hashing.Function) bool { return f.Method() != hashing.ByText },
		GrowsEarly:   true, // short keys save far more than it costs
		FirstSlots:   4,
	}
}

func hashKeys(f *hashing.Function, r engine.Run) {
	if f := *f; f.Method() == hashing.ByText {
		for i := range r.Hashes {
			k := *(*text.Key)(r.Key(i))
			hash := uint32(f.Short(k))
			if k.Long() {
				hash = k.Hash()
			}
			r.Hashes[i] = hash
		}
		return
	}
	var b text.Buffer
	for i := range r.Hashes {
		if k := *(*text.Key)(r.Key(i)); k.Long() {
			r.Hashes[i] = k.Hash()
		} else if r.Occupied(i) {
			r.Hashes[i] = uint32(hashing.OfKept(f, b.String(k)))
		}
	}
}

func newStringTable(typ *engine.Type, n int) *stringTable {
	t := new(stringTable)
	t.Hash.DrawQuick(typ.Keys)
	t.Init(typ, capacity.Hint(n, typ.EntryBytes()))
	return t
}

func newStringTableWith(typ *engine.Type, c Config[string]) (*stringTable, error) {
	if err := capacity.Check("cuckoo", c.Capacity, typ.EntryBytes()); err != nil {
		return nil, err
	}
	t := new(stringTable)
	t.Hash = functionOf(c)
	t.Init(typ, c.Capacity)
	return t, nil
}

// emptied returns a new table with the hash function and capacity of t.
func (t *stringTable) emptied() *stringTable {
	e := new(stringTable)
	e.InitLike(&t.Table)
	return e
}

// standIn is [engine.Table.StandIn].
func (t *stringTable) standIn(n int) (s *stringTable) {
	switch e := t.StandIn(n); e {
	case &t.Table:
		return t
	case nil:
		return nil
	default:
		s = new(stringTable)
		whole := &s.Table
		encode.Adopt(&whole, e)
		s.Relocated()
		return s
	}
}

// engine returns the engine's part of t, or nil for nil.
func (t *stringTable) engine() *engine.Table { return (*engine.Table)(unsafe.Pointer(t)) }

func (t *stringTable) key(slot unsafe.Pointer) *text.Key { return (*text.Key)(t.Key(slot)) }

func (t *stringTable) hash(key string) uint64 {
	if t.Hash.Method() == hashing.ByText {
		return t.Hash.Text(key)
	}
	return hashing.Of(&t.Hash, key)
}

// holds reports whether a slot holds key, which has a hash.
func (t *stringTable) holds(slot unsafe.Pointer, key string, hash uint64) bool {
	k := *t.key(slot)
	if len(key) <= text.MaxShort {
		return k == text.Short(key)
	}
	return k.Resembles(key, hash) && text.EqualLong(t.store.Peek(k), key)
}

// findInline returns the hash of key, and its slot or nil. It is given the size of a slot, which
// is a constant in typed code. It is inlined, which for a short key saves a fifth of the time.
func (t *stringTable) findInline(key string, size uintptr) (hash uint64, slot unsafe.Pointer) {
	inline.Do2(func() {
		if t == nil || len(key) > text.MaxShort || t.Hash.Method() != hashing.ByText {
			hash, slot = t.findLong(key, size)
			return
		}
		k := text.Short(key)
		hash = t.Hash.Short(k)
		if slot = t.Probe(hash); slot != nil && keyIn[text.Key](slot, size) == k {
			return
		}
		if slot != nil || t.Overflowed() {
			slot = t.searchShort(k, slot)
		}
	})
	return hash, slot
}

// find is findInline for the methods in which a call costs less than compiling it again.
//
//go:noinline
func (t *stringTable) find(key string, size uintptr) (hash uint64, slot unsafe.Pointer) {
	return t.findInline(key, size)
}

// findLong is find for a long key, a user's hash or a nil table.
func (t *stringTable) findLong(key string, size uintptr) (hash uint64, slot unsafe.Pointer) {
	switch {
	case t == nil:
		return 0, nil
	case t.Hash.Method() != hashing.ByText:
		hash = t.hash(key)
		return hash, t.search(hash, key, nil)
	}
	hash = t.Hash.Long(key)
	if slot = t.Probe(hash); slot != nil {
		if k := keyIn[text.Key](slot, size); k.Resembles(key, hash) && text.EqualLong(t.store.Peek(k), key) {
			return hash, slot
		}
	} else if !t.Overflowed() {
		return hash, nil
	}
	return hash, t.search(hash, key, slot)
}

// searchShort is search for a caller that has kept neither the string nor its hash.
//
//go:noinline
func (t *stringTable) searchShort(k text.Key, tried unsafe.Pointer) unsafe.Pointer {
	return t.Find(t.Hash.Short(k), tried != nil, func(slot unsafe.Pointer) bool { return *t.key(slot) == k })
}

// search is the rare part of find.
//
//go:noinline
func (t *stringTable) search(hash uint64, key string, tried unsafe.Pointer) unsafe.Pointer {
	return t.Find(hash, tried != nil, func(slot unsafe.Pointer) bool { return t.holds(slot, key, hash) })
}

// add returns a slot for a key that is absent. The caller must set the value at once, since it
// may be anything, and then call tidy.
func (t *stringTable) add(hash uint64, key string) unsafe.Pointer {
	if len(key) <= text.MaxShort {
		slot := t.Add(hash)
		*t.key(slot) = text.Short(key)
		return slot
	}
	mustFit(key)
	if t.store == nil {
		t.store = new(text.Store)
	}
	slot := t.Add(hash)
	t.BeginWrite()
	*t.key(slot) = t.store.Add(key, hash)
	t.EndWrite()
	return slot
}

// admit returns an error if key is too long.
func admit(key string) error {
	if len(key) > text.MaxLen {
		return fmt.Errorf("cuckoo: a StringMap's key has %d bytes; the limit is %d", len(key), text.MaxLen)
	}
	return nil
}

func mustFit(key string) {
	if len(key) > text.MaxLen {
		panic(admit(key))
	}
}

// remove removes the entry in a slot, whose value the caller has zeroed.
func (t *stringTable) remove(hash uint64, slot unsafe.Pointer) {
	t.Remove(hash, slot)
	k := *t.key(slot)
	if *t.key(slot) = (text.Key{}); k.Long() {
		t.BeginWrite()
		t.store.Remove(k)
		t.EndWrite()
		t.tidy()
	}
}

// tidy moves text out of sparse chunks, if there are any. It moves no slot, but may call a
// user's hash, so the table must be in order.
func (t *stringTable) tidy() {
	if t.store == nil || !t.store.Untidy() {
		return
	}
	t.BeginWrite()
	t.store.Compact(func(key string) *text.Key {
		t.EndWrite() // a user's hash may panic
		_, slot := t.find(key, t.SlotBytes())
		t.BeginWrite()
		return t.key(slot)
	})
	t.EndWrite()
}

// lend returns the string of k, which is good for ever. A short one is made in b.
func (t *stringTable) lend(k text.Key, b *text.Buffer) string {
	if k.Long() {
		return t.store.Lend(k)
	}
	return b.String(k)
}

func (t *stringTable) clear() {
	if t.engine().Clear(); t != nil && t.store != nil {
		t.store.Clear()
	}
}

func (t *stringTable) clone() *stringTable {
	if t == nil {
		return nil
	}
	c := new(stringTable)
	if t.CopyTo(&c.Table); t.store != nil {
		c.store = new(t.store.Clone())
	}
	return c
}

func (t *stringTable) shrink() {
	if t.engine().Shrink(); t == nil || t.store == nil {
		return
	}
	t.BeginWrite()
	old := t.store
	t.store = nil
	for slot := range t.All {
		if k := t.key(slot); k.Long() {
			if t.store == nil {
				t.store = new(text.Store)
			}
			*k = t.store.Add(old.Peek(*k), uint64(k.Hash()))
		}
	}
	t.EndWrite()
}

func (t *stringTable) stats() Stats {
	stats := Stats(t.engine().Stats())
	if t != nil && t.store != nil {
		stats.Bytes += int(unsafe.Sizeof(*t.store)) + t.store.Bytes()
	}
	return stats
}

// check reports the first broken invariant.
func (t *stringTable) check() error {
	var long []text.Key
	var b text.Buffer
	err := t.engine().Check(func(slot unsafe.Pointer) (uint64, unsafe.Pointer) {
		k := *t.key(slot)
		if !k.Long() {
			return t.find(b.String(k), t.SlotBytes())
		}
		long = append(long, k)
		return t.find(t.store.Peek(k), t.SlotBytes())
	})
	if err != nil || t == nil || t.store == nil {
		return err
	}
	return t.store.Check(long)
}
