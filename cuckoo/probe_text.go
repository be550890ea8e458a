package cuckoo

import (
	"unsafe"

	"github.com/aviary/aviary/internal/engine"
	"github.com/aviary/aviary/internal/hashing"
	"github.com/aviary/aviary/internal/text"
)

// These are the probes for a string under the default hash: short or long, in a
// Map or a StringMap. They are not generic, and those for short strings make no
// call, so they need no frame. Each returns the hash of key and its slot or nil,
// unless the search is unsettled.

// keyOf returns the key in a slot, which it ends.
func keyOf[Key string | text.Key](slot unsafe.Pointer, slotSize uintptr) (key *Key) {
	return (*Key)(unsafe.Add(slot, slotSize-unsafe.Sizeof(*key)))
}

func probeShort(d *engine.Directory, p *hashing.Params, key string, slotSize uintptr) (hash uint64, slot unsafe.Pointer, unsettled bool) {
	hash = p.HashShort(text.Short(key))
	d.Probe(hash, slotSize, true, func(s unsafe.Pointer) bool {
		slot = s
		return text.EqualShort(*keyOf[string](s, slotSize), key)
	}, func() { unsettled = true })
	return hash, slot, unsettled
}

func probeLong(d *engine.Directory, p *hashing.Params, key string, slotSize uintptr) (hash uint64, slot unsafe.Pointer, unsettled bool) {
	hash = p.HashLong(key)
	d.Probe(hash, slotSize, true, func(s unsafe.Pointer) bool {
		slot = s
		return text.EqualLong(*keyOf[string](s, slotSize), key)
	}, func() { unsettled = true })
	return hash, slot, unsettled
}

func probePacked(d *engine.Directory, p *hashing.Params, key string, slotSize uintptr) (hash uint64, slot unsafe.Pointer, unsettled bool) {
	k := text.Short(key)
	hash = p.HashShort(k)
	d.Probe(hash, slotSize, true, func(s unsafe.Pointer) bool {
		slot = s
		return *keyOf[text.Key](s, slotSize) == k
	}, func() { unsettled = true })
	return hash, slot, unsettled
}

func probeStored(d *engine.Directory, p *hashing.Params, store *text.Store, key string, slotSize uintptr) (hash uint64, slot unsafe.Pointer, unsettled bool) {
	hash = p.HashLong(key)
	d.Probe(hash, slotSize, true, func(s unsafe.Pointer) bool {
		slot = s
		k := *keyOf[text.Key](s, slotSize)
		return k.Resembles(key, hash) && text.EqualLong(store.Peek(k), key)
	}, func() { unsettled = true })
	return hash, slot, unsettled
}
