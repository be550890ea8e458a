package cuckoo

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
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
	t, done := m.table(), 0
	if len(keys) >= batchKeys && t != nil && t.RepaysBatches() {
		done = lookupBatches(t, keys, values, found)
	}
	for i := done; i < len(keys); i++ {
		values[i], found[i] = m.Lookup(keys[i])
	}
}

// lookupBatches looks up as many whole batches as keys has, and returns the
// number of keys in them.
func lookupBatches[K comparable, V any](t *engine.Table, keys []K, values []V, found []bool) (done int) {
	var b engine.Batch
	for ; len(keys)-done >= batchKeys; done += batchKeys {
		keys, values, found := (*[batchKeys]K)(keys[done:]), (*[batchKeys]V)(values[done:]), (*[batchKeys]bool)(found[done:])
		if size := unsafe.Sizeof(keys[0]); size > 8 || t.Hash.Method() != hashing.ByWord {
			for i := range keys {
				b.Hashes[i] = hashing.Of(&t.Hash, keys[i])
			}
		} else if !t.HashWords(&b, unsafe.Pointer(keys), size) {
			for i := range keys {
				b.Hashes[i] = t.Hash.Word(hashing.WordOf(keys[i]))
			}
		}
		if t.Locate(&b); t.Hash.Method() == hashing.ByText {
			prefetchText(t, &b)
		}
		for i := range keys {
			s := (*slot[K, V])(b.Slots[i])
			if s != nil && s.key != keys[i] || s == nil && t.Overflowed() {
				s = search(t, b.Hashes[i], keys[i], s)
			}
			if found[i] = s != nil; s != nil {
				values[i] = s.value
			} else {
				values[i] = slot[K, V]{}.value
			}
		}
	}
	return done
}

// prefetchText prefetches the text of the strings that are the keys in b's slots.
//
//go:noinline
func prefetchText(t *engine.Table, b *engine.Batch) {
	b.Prefetch(func(slot unsafe.Pointer) unsafe.Pointer {
		return unsafe.Pointer(unsafe.StringData(*(*string)(t.Key(slot))))
	})
}

// LookupBatch is like [Map.LookupBatch].
func (m *StringMap[V]) LookupBatch(keys []string, values []V, found []bool) {
	checkBatch(len(keys), len(values), len(found))
	var b engine.Batch
	for done := 0; done < len(keys); done += batchKeys {
		for i, p := range m.table().findBatch(&b, keys[done:], unsafe.Sizeof(stringSlot[V]{})) {
			if found[done+i] = p != nil; p != nil {
				values[done+i] = *(*V)(p)
			} else {
				values[done+i] = stringSlot[V]{}.value
			}
		}
	}
}

// findBatch returns the slots of as many keys as b has room for, with nil for any that is absent.
func (t *stringTable) findBatch(b *engine.Batch, keys []string, size uintptr) []unsafe.Pointer {
	if len(keys) >= batchKeys && t != nil && t.RepaysBatches() {
		t.findWholeBatch(b, (*[batchKeys]string)(keys))
		return b.Slots[:]
	}
	slots := b.Slots[:min(len(keys), batchKeys)]
	for i := range slots {
		_, slots[i] = t.find(keys[i], size)
	}
	return slots
}

func (t *stringTable) findWholeBatch(b *engine.Batch, keys *[batchKeys]string) {
	for i, key := range keys {
		b.Hashes[i] = t.hash(key)
	}
	t.Locate(b)
	b.Prefetch(func(slot unsafe.Pointer) unsafe.Pointer {
		if k := *(*text.Key)(t.Key(slot)); k.Long() {
			return unsafe.Pointer(t.store.Data(k))
		}
		return nil
	})
	for i, key := range keys {
		if slot := b.Slots[i]; slot != nil && !t.holds(slot, key, b.Hashes[i]) || slot == nil && t.Overflowed() {
			b.Slots[i] = t.search(b.Hashes[i], key, slot)
		}
	}
}

func checkBatch(keys, values, found int) {
	if values < keys || found < keys {
		panic(fmt.Sprintf("cuckoo: LookupBatch has %d keys, but room for %d values and %d found flags", keys, values, found))
	}
}
