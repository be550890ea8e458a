package cuckoo

import (
	"hash/maphash"
	"iter"
	"unsafe"

	"github.com/aviary/aviary"
	"github.com/aviary/aviary/internal/base/capacity"
	"github.com/aviary/aviary/internal/base/invariant"
	"github.com/aviary/aviary/internal/format/encode"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A Hasher says which keys of a [HashedMap] are equal. It has the methods of maphash.Hasher in
// Go 1.27, so a value of either type is one of the other.
//
// Hash must write the same bytes for keys that are Equal, and must not keep h. Both methods must
// depend on their arguments alone, and readers may call them at once.
type Hasher[K any] interface {
	Hash(h *maphash.Hash, key K)
	Equal(a, b K) bool
}

// A HashedMap is a [Map] whose keys are equal when its [Hasher] says so. They may be of any type:
// slices, names that ignore case, or times that are compared by instant. With a comparable K it
// implements [aviary.Dictionary].
//
// It keeps five bytes of each key's hash, so growth calls neither Hash nor Equal. An
// overwrite keeps the key that was stored first. A key must not change while it is in the map. If
// one does, or if the Hasher is inconsistent, answers may be wrong, but nothing worse happens.
//
// Make one with [NewHashedMap]. The zero value and a nil pointer read as empty, and a write to
// one panics. Like a built-in map, a HashedMap is a reference: a copy of it shares its entries.
type HashedMap[K, V any] struct {
	t *hashedTable[K, V]
}

var _ aviary.Dictionary[int, int] = (*HashedMap[int, int])(nil)

// NewHashedMap returns an empty HashedMap with room for n entries. Like make, it treats a negative
// or excessive n as 0. It panics if h is nil.
func NewHashedMap[K, V any](h Hasher[K], n int) *HashedMap[K, V] {
	if h == nil {
		panic("cuckoo: NewHashedMap with a nil Hasher")
	}
	t, typ := &hashedTable[K, V]{hasher: h, seed: maphash.MakeSeed()}, hashedSlotType[K, V]()
	t.engine.Init(typ, capacity.Hint(n, typ.EntryBytes()))
	return &HashedMap[K, V]{t}
}

// table returns m's table, or nil if m is nil or the zero value.
func (m *HashedMap[K, V]) table() *engine.Table {
	if m == nil || m.t == nil {
		return nil
	}
	return &m.t.engine
}

// writable returns m's table, which it must have.
func (m *HashedMap[K, V]) writable() *hashedTable[K, V] {
	if m.table() == nil {
		panic(encode.ZeroTableWrite + "cuckoo.NewHashedMap")
	}
	return m.t
}

// LookupRef is like [Map.LookupRef].
func (m *HashedMap[K, V]) LookupRef(key K) *V {
	if m.table() == nil {
		return nil
	}
	return (*V)(unsafe.Pointer(findHashed(m.t, hashWith(m.t.hasher, m.t.seed, key), key)))
}

// Lookup returns the value of key. It calls Hash once, and seldom calls Equal on another key.
func (m *HashedMap[K, V]) Lookup(key K) (value V, ok bool) {
	if p := m.LookupRef(key); p != nil {
		return *p, true
	}
	return value, false
}

// Get is like [Map.Get].
func (m *HashedMap[K, V]) Get(key K) V {
	value, _ := m.Lookup(key)
	return value
}

// Contains reports whether key is in m.
func (m *HashedMap[K, V]) Contains(key K) bool { return m.LookupRef(key) != nil }

// LookupBatch is like [Map.LookupBatch].
func (m *HashedMap[K, V]) LookupBatch(keys []K, values []V, found []bool) {
	checkBatch(len(keys), len(values), len(found))
	t, done := m.table(), 0
	for b := new(engine.Batch); len(keys)-done >= batchKeys && t != nil && t.RepaysBatches(); {
		for i := range b.Hashes {
			b.Hashes[i] = hashWith(m.t.hasher, m.t.seed, keys[done+i])
		}
		t.Locate(b)
		for _, hash := range &b.Hashes {
			s := findHashed(m.t, hash, keys[done])
			if found[done] = s != nil; s != nil {
				values[done] = s.value
			} else {
				values[done] = hashedSlot[K, V]{}.value
			}
			done++
		}
	}
	for i := done; i < len(keys); i++ {
		values[i], found[i] = m.Lookup(keys[i])
	}
}

// Insert is like [Map.Insert], but an overwrite leaves the key as it was.
func (m *HashedMap[K, V]) Insert(key K, value V) (old V, replaced bool) {
	s, replaced := m.put(key)
	if replaced {
		old = s.value
	}
	s.value = value
	return old, replaced
}

// Ref is like [Map.Ref].
func (m *HashedMap[K, V]) Ref(key K) *V {
	s, _ := m.put(key)
	return &s.value
}

// LookupOrInsert is like [Map.LookupOrInsert].
func (m *HashedMap[K, V]) LookupOrInsert(key K, value V) (actual V, found bool) {
	s, found := m.put(key)
	if !found {
		s.value = value
	}
	return s.value, found
}

// Update is like [Map.Update].
func (m *HashedMap[K, V]) Update(key K, f func(old V, ok bool) V) {
	var value V
	t := m.writable()
	hash := hashWith(t.hasher, t.seed, key)
	s := findHashedToWrite(t, hash, key)
	if s != nil {
		value = s.value
	}
	version := t.engine.Version()
	switch value = f(value, s != nil); {
	case m.t != t || t.engine.Version() != version:
		m.Insert(key, value)
	case s != nil:
		s.value = value
	default:
		m.add(hash, key).value = value
	}
}

// put returns the slot of key, which it first gives the zero value if it is absent.
func (m *HashedMap[K, V]) put(key K) (s *hashedSlot[K, V], found bool) {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.writable()
	hash := hashWith(t.hasher, t.seed, key)
	if p, claimed := t.engine.Claim(hash); claimed {
		s = (*hashedSlot[K, V])(p)
		*s = hashedSlot[K, V]{key: key}
		return s, false
	}
	if s = findHashedToWrite(t, hash, key); s != nil {
		return s, true
	}
	return m.add(hash, key), false
}

// add stores a key that is absent, with the zero value.
func (m *HashedMap[K, V]) add(hash uint64, key K) *hashedSlot[K, V] {
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	s := (*hashedSlot[K, V])(m.t.engine.Add(hash))
	*s = hashedSlot[K, V]{key: key}
	return s
}

// Delete is like [Map.Delete].
func (m *HashedMap[K, V]) Delete(key K) (old V, deleted bool) {
	if m.table() == nil {
		return old, false
	}
	if invariant.Enabled {
		defer invariant.Check(m.check)
	}
	t := m.t
	hash := hashWith(t.hasher, t.seed, key)
	s := findHashedToWrite(t, hash, key)
	if s == nil {
		return old, false
	}
	t.engine.Remove(hash, unsafe.Pointer(s))
	old, *s = s.value, hashedSlot[K, V]{}
	return old, true
}

// Len returns the number of entries.
func (m *HashedMap[K, V]) Len() int { return m.table().Len() }

// All yields every entry, by the rules of [aviary.Dictionary].
func (m *HashedMap[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.table().All(func(p unsafe.Pointer) bool { return yield((*hashedSlot[K, V])(p).key, *(*V)(p)) })
	}
}

// Keys yields the keys, in the order and by the rules of All.
func (m *HashedMap[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		m.table().All(func(p unsafe.Pointer) bool { return yield((*hashedSlot[K, V])(p).key) })
	}
}

// Values yields the values, in the order and by the rules of All.
func (m *HashedMap[K, V]) Values() iter.Seq[V] {
	return func(yield func(V) bool) { m.table().All(func(p unsafe.Pointer) bool { return yield(*(*V)(p)) }) }
}

// Sample is like [Map.Sample].
func (m *HashedMap[K, V]) Sample(n int) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.table().Sample(n, func(p unsafe.Pointer) bool { return yield((*hashedSlot[K, V])(p).key, *(*V)(p)) })
	}
}

// Clear removes every entry and keeps the storage for reuse.
func (m *HashedMap[K, V]) Clear() { m.table().Clear() }

// Clone is like [Map.Clone]. The copy has the same Hasher, and does not call it.
func (m *HashedMap[K, V]) Clone() *HashedMap[K, V] {
	c := new(HashedMap[K, V])
	if t := m.table(); t != nil {
		c.t = &hashedTable[K, V]{hasher: m.t.hasher, seed: m.t.seed}
		t.CopyTo(&c.t.engine)
	}
	return c
}

// Grow is like [Map.Grow].
func (m *HashedMap[K, V]) Grow(n int) {
	if capacity.Hint(n, unsafe.Sizeof(hashedSlot[K, V]{})+1) > 0 {
		m.writable().engine.Reserve(n)
	}
}

// Shrink is like [Map.Shrink].
func (m *HashedMap[K, V]) Shrink() { m.table().Shrink() }

// Stats describes m, in constant time.
func (m *HashedMap[K, V]) Stats() Stats { return Stats(m.table().Stats()) }

// check reports the first broken invariant. It does not call the Hasher.
func (m *HashedMap[K, V]) check() error { return m.table().Check(nil) }
