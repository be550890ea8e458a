package wire

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/format/view"
)

// A Batch holds the entries of a saved dictionary until all are known to be
// sound. It grows a chunk at a time, so an entry is never copied or moved.
type Batch struct {
	types  view.Types
	chunks []view.Run
	shift  int // a full chunk has 2^shift entries
	len    int
}

func newBatch(t view.Types) *Batch {
	return &Batch{types: t, shift: bits.Len(uint(t.Fit(bufferSize) / 2))}
}

// add returns a new zero entry, the first of the number that are left.
func (b *Batch) add(left uint64) (key, value unsafe.Pointer) {
	if b.len>>b.shift == len(b.chunks) {
		b.chunks = append(b.chunks, b.types.NewRun(int(min(left, 1<<b.shift))))
	}
	chunk, i := b.at(b.len)
	b.len++
	return chunk.Key(i), chunk.Value(i)
}

// at returns the chunk that holds entry i, and its index there.
func (b *Batch) at(i int) (*view.Run, int) { return &b.chunks[i>>b.shift], i & (1<<b.shift - 1) }

func (b *Batch) wipe() {
	for i := range b.chunks {
		b.chunks[i].Wipe()
	}
}

// full reports whether b's last chunk is.
func (b *Batch) full() bool { return b.len&(1<<b.shift-1) == 0 }

// reset empties b, and keeps one chunk for use again.
func (b *Batch) reset() {
	b.wipe()
	b.chunks, b.len = slices.Delete(b.chunks, min(len(b.chunks), 1), len(b.chunks)), 0
}

// Runs returns the entries in the order in which they were saved.
func (b *Batch) Runs() []view.Run {
	if b.len == 0 {
		return nil
	}
	last, i := b.at(b.len - 1)
	*last = last.Slice(0, i+1)
	return b.chunks
}

// InsertInto inserts the entries into v, in an order that takes linear time.
func (b *Batch) InsertInto(v *view.View) {
	if v.Reserve(b.len) {
		b.insertInOrder(v, b.len >= warmFrom)
	} else {
		b.insertScattered(v)
	}
}

// insertInOrder is for a table at its final size. That takes any order, and the saved one is kind
// to the cache.
func (b *Batch) insertInOrder(v *view.View, large bool) {
	if large && v.Batched {
		b.insertWarmed(v)
		return
	}
	for _, chunk := range b.Runs() {
		v.Insert(chunk)
	}
}

// insertScattered inserts the entries so that every prefix is spread evenly over the
// saved order: by their indexes with the bits reversed.
//
// That order follows the hashes. A table with the same seed that grew as it
// received it would, while still small, find all its keys in one corner, and
// could take quadratic time.
func (b *Batch) insertScattered(v *view.View) {
	var group [32]int // entries whose cache misses overlap
	var addresses [2 * len(group)]unsafe.Pointer
	width := bits.Len(uint(b.len))
	for step, left := uint64(0), b.len; left > 0; {
		n := 0
		for ; n < min(len(group), left); step++ {
			if index := int(bits.Reverse64(step) >> (64 - width)); index < b.len {
				chunk, i := b.at(index)
				group[n], addresses[2*n], addresses[2*n+1] = index, chunk.Key(i), chunk.Value(i)
				n++
			}
		}
		left -= n
		cpu.Prefetch(addresses[:2*n])
		for _, index := range group[:n] {
			chunk, i := b.at(index)
			v.Insert(chunk.Slice(i, i+1))
		}
	}
}

const (
	warmKeys = 64      // what cuckoo.Map looks up at once
	warmFrom = 1 << 21 // entries; the time halves at ten million, and is no less at one
)

// insertWarmed looks up each few keys before it inserts them. The results go unused:
// the point is that a batch of lookups waits for its cache misses together, and so
// spares the inserts from waiting for each.
func (b *Batch) insertWarmed(v *view.View) {
	results, found := b.types.NewRun(warmKeys), make([]bool, warmKeys)
	defer results.Wipe()
	for _, chunk := range b.Runs() {
		for i := 0; i < chunk.Len(); i += warmKeys {
			few := chunk.Slice(i, min(i+warmKeys, chunk.Len()))
			v.Lookup(few, results, found)
			v.Insert(few)
		}
	}
}
