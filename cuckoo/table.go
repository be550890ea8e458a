package cuckoo

import (
	"sync/atomic"
	"unsafe"
)

// A slot holds one entry. The value comes first because a struct that ends in
// an empty field is padded, which would double the size of a set.
type slot[K comparable, V any] struct {
	value V
	key   K
}

// slotBytes returns the size of a slot with its tag.
func slotBytes[K comparable, V any]() uintptr { return unsafe.Sizeof(slot[K, V]{}) + 1 }

// A bucket is the slots whose tags share a word.
type bucket[K comparable, V any] [bucketSlots]slot[K, V]

// fetch returns slot i. The processor gets here on a predicted branch, while the
// tags that decide i are still on their way from memory. Reading both halves of
// the bucket then makes the two cache misses of a hit overlap. The loads are
// atomic only so that the compiler keeps them.
func (b *bucket[K, V]) fetch(i uint) *slot[K, V] {
	if unsafe.Alignof(b[0]) >= 4 && 0 < unsafe.Sizeof(b[0]) && unsafe.Sizeof(b[0]) <= 32 {
		atomic.LoadUint32((*uint32)(unsafe.Pointer(&b[0])))
		atomic.LoadUint32((*uint32)(unsafe.Pointer(&b[bucketSlots/2])))
	}
	return &b[i]
}

// A table is the part of a segment that a probe needs. The directory holds
// tables by value, which saves every probe a dependent load.
type table[K comparable, V any] struct {
	index
	slots   *slot[K, V] // bucketSlots for each bucket
	segment *segment[K, V]
}

// bucket returns bucket b, which must be in range.
func (t *table[K, V]) bucket(b uint) *bucket[K, V] {
	return (*bucket[K, V])(unsafe.Add(unsafe.Pointer(t.slots), uintptr(b)*unsafe.Sizeof(bucket[K, V]{})))
}

// slot returns slot i of bucket b, which must be in range.
func (t *table[K, V]) slot(b, i uint) *slot[K, V] {
	return (*slot[K, V])(unsafe.Add(unsafe.Pointer(t.slots), uintptr(b*bucketSlots+i)*unsafe.Sizeof(*t.slots)))
}

// allSlots returns the slots for the paths that can afford bounds checks.
func (t *table[K, V]) allSlots() []slot[K, V] { return unsafe.Slice(t.slots, t.size()) }
