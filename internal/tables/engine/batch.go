package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/hashing"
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
//
// The collector may see any pointer here, so none is made until it is known to be within a
// block. The other bucket of a table that has just one is not.
type Batch struct {
	Hashes [BatchKeys]uint64
	Slots  [BatchKeys]unsafe.Pointer // the first slot whose tag matches, or nil

	words   [2][BatchKeys]unsafe.Pointer // the tags of the first buckets, and the others
	buckets [2][BatchKeys]uint64         // likewise the offsets of their slots in a block
	wanted  [BatchKeys]unsafe.Pointer    // addresses to prefetch
}

// RepaysBatches reports whether batches are faster than single lookups.
func (t *Table) RepaysBatches() bool {
	return uintptr(t.len)*t.typ.EntryBytes() >= cachedBytes || Vectors != cpu.NoVectors && t.Hash.Method() == hashing.ByWord
}

// HashWords sets b's hashes to those of BatchKeys keys of a size that are hashed by word, and
// reports true, if vectors can do that.
func (t *Table) HashWords(b *Batch, keys unsafe.Pointer, size uintptr) bool {
	if Vectors != cpu.AVX512 || t.Hash.Method() != hashing.ByWord || size < 4 {
		return false
	}
	key0, key1 := t.Hash.Secrets()
	mixAVX512(b, keys, size, key0, key1)
	return true
}

// Locate finds the likeliest slot for each of b's hashes, and prefetches it.
func (t *Table) Locate(b *Batch) {
	switch Vectors {
	case cpu.AVX512:
		locateAVX512(b, t.views, uintptr(t.shards), uintptr(t.size/bucketSlots), t.typ.size)
	case cpu.AVX2:
		if uint64(t.typ.size) < 1<<32 { // it multiplies by the low half
			locateAVX2(b, t.views, uintptr(t.shards), uintptr(t.size/bucketSlots), t.typ.size)
			return
		}
		fallthrough
	default:
		t.locatePlainly(b)
	}
}

func (t *Table) locatePlainly(b *Batch) {
	size := uint64(t.typ.size)
	for i, hash := range &b.Hashes {
		x, slots := t.blockOf(hash)
		first := x.First(hash)
		other := x.Other(first, TagOf(hash))
		b.Slots[i] = slots
		b.words[0][i], b.buckets[0][i] = unsafe.Pointer(x.Word(first)), uint64(first)*bucketSlots*size
		b.words[1][i], b.buckets[1][i] = unsafe.Pointer(x.Word(other)), uint64(other)*bucketSlots*size
	}
	cpu.Prefetch(b.words[0][:])
	cpu.Prefetch(b.words[1][:])

	for i, hash := range &b.Hashes {
		match, bucket := (*tags.Word)(b.words[0][i]).MatchPattern(TagOf(hash)), b.buckets[0][i]
		match2, bucket2 := (*tags.Word)(b.words[1][i]).MatchPattern(TagOf(hash)), b.buckets[1][i]
		if match == 0 {
			match, bucket = match2, bucket2
		}
		if match == 0 {
			b.Slots[i] = nil
		} else {
			b.Slots[i] = unsafe.Add(b.Slots[i], bucket+uint64(match.First())*size)
		}
	}
	b.Prefetch(func(slot unsafe.Pointer) unsafe.Pointer { return slot })
}

// Prefetch prefetches what the slots that Locate found refer to. The function address
// returns that, or nil.
func (b *Batch) Prefetch(address func(slot unsafe.Pointer) unsafe.Pointer) {
	n := 0
	for _, slot := range &b.Slots {
		if slot != nil {
			if b.wanted[n] = address(slot); b.wanted[n] != nil {
				n++
			}
		}
	}
	cpu.Prefetch(b.wanted[:n])
}
