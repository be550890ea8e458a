// Package cpu reports what the processor can do, and asks it to prefetch.
package cpu

import (
	"runtime"
	"sync/atomic"
	"unsafe"
)

// BigEndian reports whether a word's highest byte comes first in memory.
const BigEndian = runtime.GOARCH == "s390x" || runtime.GOARCH == "ppc64" ||
	runtime.GOARCH == "mips" || runtime.GOARCH == "mips64"

// UnalignedLoads reports whether a word can be read from any address, and fast.
const UnalignedLoads = runtime.GOARCH == "amd64" || runtime.GOARCH == "arm64"

// Touch starts to fetch the memory at p, which must be aligned to four bytes. Unlike
// Prefetch it is inlined. The load is atomic only so that the compiler keeps it.
func Touch(p unsafe.Pointer) { atomic.LoadUint32((*uint32)(p)) }

// Vectors is a set of vector instructions. Each includes those before it.
type Vectors int

const (
	NoVectors Vectors = iota
	AVX2
	AVX512 // the F, DQ and BW subsets
)

// The sizes of a cache line and of a page of memory on most machines. A wrong guess
// costs only speed.
const (
	LineBytes = 64
	PageBytes = 4096
)
