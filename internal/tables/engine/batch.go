package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/inline"
	"github.com/aviary/aviary/internal/base/tags"
)

const (
	// BatchKeys is the number of keys whose cache misses are made to overlap.
	BatchKeys = 64

	// cachedBytes is the size below which a table's misses are too cheap to repay
	// the extra passes of a batch, unless vectors do the hashing too.
	cachedBytes = 2 << 20
)

// Vectors is what the batches use. Tests lower it.
var Vectors = cpu.BestVectors()

// A Batch takes its keys through each step of a lookup together, and prefetches
// in one step what the next will read.
type Batch struct {
	Hashes  [BatchKeys]uint64
	words   [2][BatchKeys]unsafe.Pointer // the tags of the first buckets, and the others
	buckets [2][BatchKeys]unsafe.Pointer // likewise their slots
	slots   [BatchKeys]unsafe.Pointer    // the first slot whose tag matches, or nil
	wanted  [BatchKeys]unsafe.Pointer    // addresses to prefetch
}

// Cached reports whether t is small enough to stay in the processor's cache.
func (t *Table[K, V]) Cached() bool { return uintptr(t.len)*SlotBytes[K, V]() < cachedBytes }

// Tiny reports whether t has too few entries for Locate, which knows of no phantom
// bucket.
func (t *Table[K, V]) Tiny() bool { return t.len <= bucketSlots }

// Mix sets b's hashes to hashing.Mix of integer keys, and reports true, if vectors
// can do that.
func Mix[K comparable](b *Batch, keys *[BatchKeys]K, key0, key1 uint64) bool {
	size := unsafe.Sizeof(keys[0])
	if Vectors != cpu.AVX512 || size < 4 {
		return false
	}
	mixAVX512(b, unsafe.Pointer(keys), size, key0, key1)
	return true
}

// Locate finds the likeliest slot for each of b's hashes, and prefetches it.
func (t *Table[K, V]) Locate(b *Batch) {
	switch directory, size := t.views, unsafe.Sizeof(Slot[K, V]{}); Vectors {
	case cpu.AVX512:
		locateAVX512(b, directory, t.mask, size)
	case cpu.AVX2:
		locateAVX2(b, directory, t.mask, size)
	default:
		t.locatePlainly(b)
	}
}

func (t *Table[K, V]) locatePlainly(b *Batch) {
	for i, hash := range &b.Hashes {
		v := t.viewOf(hash)
		first := v.First(hash)
		other := v.Other(first, TagOf(hash))
		b.words[0][i], b.buckets[0][i] = unsafe.Pointer(v.Word(first)), unsafe.Pointer(v.slot(first*bucketSlots))
		b.words[1][i], b.buckets[1][i] = unsafe.Pointer(v.Word(other)), unsafe.Pointer(v.slot(other*bucketSlots))
	}
	cpu.Prefetch(b.words[0][:])
	cpu.Prefetch(b.words[1][:])

	n := 0
	for i, hash := range &b.Hashes {
		match, bucket := (*tags.Word)(b.words[0][i]).MatchPattern(TagOf(hash)), b.buckets[0][i]
		match2, bucket2 := (*tags.Word)(b.words[1][i]).MatchPattern(TagOf(hash)), b.buckets[1][i]
		if match == 0 {
			match, bucket = match2, bucket2
		}
		b.slots[i] = nil
		if match != 0 {
			b.slots[i] = unsafe.Add(bucket, uintptr(match.First())*unsafe.Sizeof(Slot[K, V]{}))
			b.wanted[n] = b.slots[i]
			n++
		}
	}
	cpu.Prefetch(b.wanted[:n])
}

// Located returns the slot that Locate found for the ith hash, or nil.
func (t *Table[K, V]) Located(b *Batch, i int) *Slot[K, V] { return (*Slot[K, V])(b.slots[i]) }

// PrefetchText prefetches what the keys in those slots refer to. The function
// text returns its address, or nil.
func (t *Table[K, V]) PrefetchText(b *Batch, text func(*K) *byte) {
	inline.Do1(func() {
		n := 0
		for i := range BatchKeys {
			if s := t.Located(b, i); s != nil {
				if b.wanted[n] = unsafe.Pointer(text(&s.Key)); b.wanted[n] != nil {
					n++
				}
			}
		}
		cpu.Prefetch(b.wanted[:n])
	})
}
