package cuckoo

import (
	"fmt"
	"unsafe"

	"github.com/aviary/aviary/internal/cpu"
	"github.com/aviary/aviary/internal/tags"
)

const (
	// batchKeys is the number of keys whose cache misses are made to overlap.
	batchKeys = 64

	// cachedBytes is the size below which a Map's misses are too cheap to repay
	// the extra passes of a batch, unless it has integer keys and vectors.
	cachedBytes = 2 << 20
)

// LookupBatch sets values[i] and found[i] to the results of Lookup(keys[i]).
// On a Map too large for the processor's cache it is several times as fast as a
// loop, because it waits for the memory of many keys at once. It needs 64 keys
// to gain anything.
//
// It panics, before it writes anything, if values or found is shorter than keys.
func (m *Map[K, V]) LookupBatch(keys []K, values []V, found []bool) {
	if len(values) < len(keys) || len(found) < len(keys) {
		panic(fmt.Sprintf("cuckoo: LookupBatch has %d keys, but room for %d values and %d found flags",
			len(keys), len(values), len(found)))
	}
	done := 0
	if d := m.d; d != nil && len(keys) >= batchKeys && d.worthBatching() {
		var b batch
		for ; len(keys)-done >= batchKeys; done += batchKeys {
			keys := (*[batchKeys]K)(keys[done:])
			d.hashBatch(&b, keys)
			d.locateWith(vectors, &b)
			d.resolve(&b, keys, (*[batchKeys]V)(values[done:]), (*[batchKeys]bool)(found[done:]))
		}
	}
	for i := done; i < len(keys); i++ {
		values[i], found[i] = m.Lookup(keys[i])
	}
}

// vectors is what the batches use. Tests lower it.
var vectors = cpu.BestVectors()

func (d *directory[K, V]) worthBatching() bool {
	return uintptr(d.len)*slotBytes[K, V]() >= cachedBytes || vectors != cpu.NoVectors && d.hasher.Inline()
}

// A batch takes its keys through each step of a lookup together, and prefetches
// in one step what the next will read.
type batch struct {
	hashes  [batchKeys]uint64
	words   [2][batchKeys]unsafe.Pointer // the tags of the first buckets, and the second
	buckets [2][batchKeys]unsafe.Pointer // likewise their slots
	slots   [batchKeys]unsafe.Pointer    // the first slot whose tag matches, or nil
	wanted  [batchKeys]unsafe.Pointer    // addresses to prefetch
}

func (d *directory[K, V]) hashBatch(b *batch, keys *[batchKeys]K) {
	switch size := unsafe.Sizeof(keys[0]); {
	case !d.hasher.Inline():
		for i := range keys {
			b.hashes[i] = d.hasher.Hash(keys[i])
		}
	case vectors == cpu.AVX512 && size >= 4:
		key0, key1 := d.hasher.Keys()
		mixAVX512(b, unsafe.Pointer(keys), size, key0, key1)
	default:
		for i := range keys {
			b.hashes[i] = d.hasher.HashInline(keys[i])
		}
	}
}

func (d *directory[K, V]) locateWith(v cpu.Vectors, b *batch) {
	switch tables, size := unsafe.Pointer(&d.tables[0]), unsafe.Sizeof(slot[K, V]{}); v {
	case cpu.AVX512:
		locateAVX512(b, tables, d.mask, size)
	case cpu.AVX2:
		locateAVX2(b, tables, d.mask, size)
	default:
		d.locate(b)
	}
}

// locate finds b's slots from its hashes, and prefetches them.
func (d *directory[K, V]) locate(b *batch) {
	for i, hash := range &b.hashes {
		t := d.tableOf(hash)
		first := t.first(hash)
		second := t.other(first, tagOf(hash))
		b.words[0][i], b.buckets[0][i] = unsafe.Pointer(t.word(first)), unsafe.Pointer(t.bucket(first))
		b.words[1][i], b.buckets[1][i] = unsafe.Pointer(t.word(second)), unsafe.Pointer(t.bucket(second))
	}
	cpu.Prefetch(b.words[0][:])
	cpu.Prefetch(b.words[1][:])

	n := 0
	for i, hash := range &b.hashes {
		match, bucket := (*tags.Word)(b.words[0][i]).MatchPattern(tagOf(hash)), b.buckets[0][i]
		match2, bucket2 := (*tags.Word)(b.words[1][i]).MatchPattern(tagOf(hash)), b.buckets[1][i]
		if match == 0 {
			match, bucket = match2, bucket2
		}
		b.slots[i] = nil
		if match != 0 {
			b.slots[i] = unsafe.Add(bucket, uintptr(match.First())*unsafe.Sizeof(slot[K, V]{}))
			b.wanted[n] = b.slots[i]
			n++
		}
	}
	cpu.Prefetch(b.wanted[:n])
}

// resolve compares the keys with those in b's slots.
func (d *directory[K, V]) resolve(b *batch, keys *[batchKeys]K, values *[batchKeys]V, found *[batchKeys]bool) {
	if d.isText() {
		n := 0
		for _, s := range &b.slots {
			if s != nil {
				b.wanted[n] = unsafe.Pointer(unsafe.StringData(*(*string)(unsafe.Pointer(&(*slot[K, V])(s).key))))
				n++
			}
		}
		cpu.Prefetch(b.wanted[:n])
	}
	var zero V
	for i := range keys {
		switch s, key := (*slot[K, V])(b.slots[i]), &keys[i]; {
		case s == nil && d.overflowed == 0:
			values[i], found[i] = zero, false
		case s != nil && (d.shortText(&s.key, key) && sameText(&s.key, key) || s.key == *key):
			values[i], found[i] = s.value, true
		default:
			values[i], found[i] = d.lookup(b.hashes[i], *key)
		}
	}
}
