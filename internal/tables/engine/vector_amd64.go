//go:build !purego

package engine

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/hashing"
)

// mixConstant brings the constant into go_asm.h.
//
//lint:ignore U1000 only the assembly uses it
const mixConstant = hashing.Golden

// The assembly indexes the directory by shifting.
var _ [16]byte = [unsafe.Sizeof(view{})]byte{}

// mixAVX512 sets b's hashes to hashing.Mix of BatchKeys integers of 4 or 8
// bytes. AVX2 has too few lanes to match the scalar multiplier.
//
//go:noescape
func mixAVX512(b *Batch, keys unsafe.Pointer, size uintptr, key0, key1 uint64)

// locateAVX512 is Table.locatePlainly, eight keys at a time.
//
//go:noescape
func locateAVX512(b *Batch, directory *view, shards, buckets, slotSize uintptr)

// locateAVX2 is Table.locatePlainly, four keys at a time.
//
//go:noescape
func locateAVX2(b *Batch, directory *view, shards, buckets, slotSize uintptr)
