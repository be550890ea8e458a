package wire

import (
	"iter"
	"math/bits"
	"slices"
	"unsafe"
)

// A Batch holds the entries of a saved dictionary until all are known to be
// sound. It grows a chunk at a time, so an entry is never copied or moved.
type Batch[K comparable, V any] struct {
	chunks [][]entry[K, V]
	shift  int // a full chunk has 2^shift entries
	len    int
}

func newBatch[K comparable, V any]() *Batch[K, V] {
	fit := bufferSize / max(unsafe.Sizeof(entry[K, V]{}), 1)
	return &Batch[K, V]{shift: bits.Len(uint(fit / 2))}
}

// add returns a new zero entry, the first of the number that are left.
func (b *Batch[K, V]) add(left uint64) unsafe.Pointer {
	if b.len>>b.shift == len(b.chunks) {
		b.chunks = append(b.chunks, make([]entry[K, V], min(left, 1<<b.shift)))
	}
	b.len++
	return unsafe.Pointer(b.at(b.len - 1))
}

func (b *Batch[K, V]) at(i int) *entry[K, V] { return &b.chunks[i>>b.shift][i&(1<<b.shift-1)] }

func (b *Batch[K, V]) wipe() {
	for _, chunk := range b.chunks {
		clear(chunk)
	}
}

// All yields the entries in the order in which they were saved.
func (b *Batch[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, chunk := range b.chunks {
			for i := range chunk {
				if !yield(chunk[i].key, chunk[i].value) {
					return
				}
			}
		}
	}
}

// Scattered yields the entries so that every prefix is spread evenly over the
// saved order: by their indexes with the bits reversed.
//
// That order follows the hashes. A table with the same seed that grew as it
// received it would, while still small, find all its keys in one corner, and
// could take quadratic time.
func (b *Batch[K, V]) Scattered() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		group := newGroup[K, V]()
		defer clear(group)
		width := bits.Len(uint(b.len))
		for step, left := uint64(0), b.len; left > 0; {
			n := 0
			for ; n < min(len(group), left); step++ {
				if i := int(bits.Reverse64(step) >> (64 - width)); i < b.len {
					group[n] = *b.at(i)
					n++
				}
			}
			left -= n
			for i := range n {
				if !yield(group[i].key, group[i].value) {
					return
				}
			}
		}
	}
}

// A Target is the part of a dictionary that loading needs.
type Target[K comparable, V any] interface {
	Insert(key K, value V) (old V, replaced bool)
	Len() int
}

// InsertInto inserts the entries into t, in an order that takes linear time.
func (b *Batch[K, V]) InsertInto(t Target[K, V]) {
	entries := b.Scattered()
	if g, ok := t.(interface{ Grow(n int) }); ok {
		// At its final size a table takes any order, and the saved one is kind
		// to the cache. The keys that t holds may all be in the batch.
		g.Grow(max(b.len-t.Len(), 0))
		entries = b.All()
		if l, ok := t.(batchLooker[K, V]); ok && b.len >= warmFrom {
			entries = b.warming(l)
		}
	}
	for key, value := range entries {
		t.Insert(key, value)
	}
}

type batchLooker[K comparable, V any] interface {
	LookupBatch(keys []K, values []V, found []bool)
}

const (
	warmKeys = 64      // what cuckoo.Map looks up at once
	warmFrom = 1 << 21 // entries; the time halves at ten million, and is no less at one
)

// warming is All, but looks up each few keys in a table before it yields them.
// The results go unused: the point is that a batch of lookups waits for its
// cache misses together, and so spares the inserts from waiting for each.
func (b *Batch[K, V]) warming(table batchLooker[K, V]) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		keys, values, found := make([]K, warmKeys), make([]V, warmKeys), make([]bool, warmKeys)
		defer clear(keys)
		defer clear(values)
		for _, chunk := range b.chunks {
			for few := range slices.Chunk(chunk, warmKeys) {
				for i := range few {
					keys[i] = few[i].key
				}
				table.LookupBatch(keys[:len(few)], values, found)
				for i := range few {
					if !yield(few[i].key, few[i].value) {
						return
					}
				}
			}
		}
	}
}
