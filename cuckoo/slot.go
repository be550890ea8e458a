package cuckoo

import (
	"reflect"
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
	"github.com/aviary/aviary/internal/tables/engine"
)

// A slot holds one entry of a Map. The value comes first because a struct that ends in
// an empty field is padded, which would double the size of a set.
type slot[K comparable, V any] struct {
	value V
	key   K
}

// slotType describes a Map's slots to the engine.
//
//go:noinline
func slotType[K comparable, V any]() *engine.Type {
	if typ := engine.TypeOf((*slot[K, V])(nil)); typ != nil {
		return typ
	}
	return engine.Define[slot[K, V]](&engine.Type{
		Keys:         hashing.KeysOf(reflect.TypeOf((*K)(nil)).Elem()),
		Hash:         hashSlots[K, V],
		SlowToRehash: func(f *hashing.Function) bool { return unsafe.Sizeof(*new(K)) > 8 && f.Costly() },
		FirstSlots:   8,
	})
}

func hashSlots[K comparable, V any](f *hashing.Function, r engine.Run) {
	slots := unsafe.Slice((*slot[K, V])(r.Slots), len(r.Hashes))
	switch size, f2 := unsafe.Sizeof(slots[0].key), *f; {
	case size <= 8 && f.Method() == hashing.ByWord:
		for i := range slots {
			r.Hashes[i] = uint32(f2.Word(hashing.WordOf(slots[i].key)))
		}
	case (size == 12 || size == 16) && f.Method() == hashing.ByPair:
		for i := range slots {
			r.Hashes[i] = uint32(f2.Pair(hashing.PairOf(&slots[i].key)))
		}
	default:
		for i := range slots {
			if r.Occupied(i) {
				r.Hashes[i] = uint32(hashing.OfKept(f, slots[i].key))
			}
		}
	}
}
