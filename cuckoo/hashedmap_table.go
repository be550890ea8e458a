package cuckoo

import (
	"hash/maphash"
	"unsafe"

	"github.com/aviary/aviary/internal/base/spare"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A hashedTable is what the copies of a HashedMap share.
type hashedTable[K, V any] struct {
	engine engine.Table
	hasher Hasher[K]
	seed   maphash.Seed
}

// A hashedSlot holds one entry. Its address is that of its value.
type hashedSlot[K, V any] struct {
	value V
	key   K
}

// hashedSlotType describes a HashedMap's slots to the engine.
//
//go:noinline
func hashedSlotType[K, V any]() *engine.Type {
	if typ := engine.TypeOf((*hashedSlot[K, V])(nil)); typ != nil {
		return typ
	}
	return engine.Define[hashedSlot[K, V]](&engine.Type{FirstSlots: 4})
}

// A Hasher is called through an interface, so the maphash.Hash that it writes to must be on the heap.
var spareHashes spare.Pool[maphash.Hash]

// hashWith returns the hash of key.
func hashWith[K any](h Hasher[K], seed maphash.Seed, key K) uint64 {
	item := spareHashes.Take()
	defer item.Return()
	item.Value.SetSeed(seed)
	h.Hash(&item.Value, key)
	return item.Value.Sum64()
}

// findHashed returns the slot of a key with a hash, or nil.
func findHashed[K, V any](t *hashedTable[K, V], hash uint64, key K) *hashedSlot[K, V] {
	tried := (*hashedSlot[K, V])(t.engine.Probe(hash))
	switch {
	case tried != nil && t.hasher.Equal(tried.key, key):
		return tried
	case tried == nil && !t.engine.Overflowed():
		return nil
	}
	return (*hashedSlot[K, V])(t.engine.Find(hash, tried != nil, func(p unsafe.Pointer) bool {
		s := (*hashedSlot[K, V])(p)
		return s != tried && t.hasher.Equal(s.key, key)
	}))
}

// findHashedToWrite is findHashed as the first step of a write.
func findHashedToWrite[K, V any](t *hashedTable[K, V], hash uint64, key K) (s *hashedSlot[K, V]) {
	version := t.engine.Version()
	if s = findHashed(t, hash, key); t.engine.Version() != version {
		panic("cuckoo: a HashedMap changed during a call of its Hasher's Equal; guard it with a lock")
	}
	return s
}
