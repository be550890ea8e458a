//go:build (amd64 || arm64) && !purego

package cpu

import "unsafe"

// Prefetch starts to load the cache line at each address, and never faults. Go
// has no such intrinsic and cannot inline assembly, so one call takes many.
//
//go:noescape
func Prefetch(addresses []unsafe.Pointer)

// PrefetchEvery is Prefetch for n addresses that are evenly spaced. They need not be valid.
//
//go:noescape
func PrefetchEvery(first unsafe.Pointer, stride, n uintptr)

// PrefetchSome is PrefetchEvery for the addresses whose numbers are the bits set in a word.
//
//go:noescape
func PrefetchSome(first unsafe.Pointer, stride uintptr, bits uint64)
