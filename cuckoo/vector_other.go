//go:build !amd64 || purego

package cuckoo

import "unsafe"

// These are never called, since cpu.BestVectors finds no vectors here.

func mixAVX512(*batch, unsafe.Pointer, uintptr, uint64, uint64) { panic("unreachable") }
func locateAVX512(*batch, unsafe.Pointer, uintptr, uintptr)     { panic("unreachable") }
func locateAVX2(*batch, unsafe.Pointer, uintptr, uintptr)       { panic("unreachable") }
