package cuckoo

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/text"
	"github.com/aviary/aviary/internal/tables/engine"
)

const batchKeys = engine.BatchKeys

// LookupBatch sets values[i] and found[i] to the results of Lookup(keys[i]).
// On a Map too large for the processor's cache it is several times as fast as a
// loop, because it waits for the memory of many keys at once. It needs 64 keys
// to gain anything.
//
// It panics, before it writes anything, if values or found is shorter than keys.
func (m *Map[K, V]) LookupBatch(keys []K, values []V, found []bool) {
	checkBatch(len(keys), len(values), len(found))
	done := 0
	if t := m.table(); t != nil && len(keys) >= batchKeys && (!t.Cached() || engine.Vectors != cpu.NoVectors && t.hasher.Inline() && !t.Tiny()) {
		done = t.lookupBatches(keys, values, found)
	}
	for i := done; i < len(keys); i++ {
		values[i], found[i] = m.Lookup(keys[i])
	}
}

// LookupBatch is like [Map.LookupBatch].
func (m *StringMap[V]) LookupBatch(keys []string, values []V, found []bool) {
	checkBatch(len(keys), len(values), len(found))
	done := 0
	if t := m.table(); t != nil && len(keys) >= batchKeys && !t.Cached() {
		done = t.lookupBatches(keys, values, found)
	}
	for i := done; i < len(keys); i++ {
		values[i], found[i] = m.Lookup(keys[i])
	}
}

func checkBatch(keys, values, found int) {
	if values < keys || found < keys {
		panic(fmt.Sprintf("cuckoo: LookupBatch has %d keys, but room for %d values and %d found flags", keys, values, found))
	}
}

// lookupBatches looks up as many whole batches as keys has, and returns the
// number of keys in them.
func (t *mapTable[K, V]) lookupBatches(keys []K, values []V, found []bool) (done int) {
	var b engine.Batch
	for ; len(keys)-done >= batchKeys; done += batchKeys {
		keys, values, found := (*[batchKeys]K)(keys[done:]), (*[batchKeys]V)(values[done:]), (*[batchKeys]bool)(found[done:])
		t.hashBatch(&b, keys)
		t.Locate(&b)
		if t.hasher.Text() {
			t.PrefetchText(&b, func(key *K) *byte { return unsafe.StringData(textOf(*key)) })
		}
		for i := range keys {
			s := t.Located(&b, i)
			if s != nil && s.Key != keys[i] || s == nil && t.Overflowed() {
				s = t.search(b.Hashes[i], keys[i])
			}
			values[i], found[i] = valueOf(s)
		}
	}
	return done
}

func (t *mapTable[K, V]) hashBatch(b *engine.Batch, keys *[batchKeys]K) {
	switch key0, key1 := t.hasher.Keys(); {
	case !t.hasher.Inline():
		for i := range keys {
			b.Hashes[i] = t.hasher.Hash(keys[i])
		}
	case !engine.Mix(b, keys, key0, key1):
		for i := range keys {
			b.Hashes[i] = t.hasher.HashInline(keys[i])
		}
	}
}

func (t *stringTable[V]) lookupBatches(keys []string, values []V, found []bool) (done int) {
	var b engine.Batch
	for ; len(keys)-done >= batchKeys; done += batchKeys {
		keys, values, found := (*[batchKeys]string)(keys[done:]), (*[batchKeys]V)(values[done:]), (*[batchKeys]bool)(found[done:])
		for i, key := range keys {
			b.Hashes[i] = t.hasher.Hash(key)
		}
		t.Locate(&b)
		t.PrefetchText(&b, func(k *text.Key) *byte {
			if k.Long() {
				return t.store.Data(*k)
			}
			return nil
		})
		for i, key := range keys {
			s := t.Located(&b, i)
			if s != nil && !t.holds(s.Key, key, b.Hashes[i]) || s == nil && t.Overflowed() {
				s = t.search(b.Hashes[i], key)
			}
			values[i], found[i] = valueOf(s)
		}
	}
	return done
}

// valueOf returns the result of a lookup that found a slot, or nil.
func valueOf[K comparable, V any](s *engine.Slot[K, V]) (value V, ok bool) {
	if s == nil {
		return value, false
	}
	return s.Value, true
}
