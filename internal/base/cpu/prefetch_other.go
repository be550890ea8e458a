//go:build !(amd64 || arm64) || purego

package cpu

import "unsafe"

// Prefetch does nothing. A caller's short, separate passes still let the
// processor overlap their loads.
func Prefetch(addresses []unsafe.Pointer) {}

// PrefetchEvery does nothing here.
func PrefetchEvery(first unsafe.Pointer, stride, n uintptr) {}

// PrefetchSome does nothing here.
func PrefetchSome(first unsafe.Pointer, stride uintptr, bits uint64) {}
