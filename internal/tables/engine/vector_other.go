//go:build !amd64 || purego

package engine

import "unsafe"

// These are never called, since cpu.BestVectors finds no vectors here.

func mixAVX512(*Batch, unsafe.Pointer, uintptr, uint64, uint64) { panic("unreachable") }
func locateAVX512(*Batch, *view, uintptr, uintptr, uintptr)     { panic("unreachable") }
func locateAVX2(*Batch, *view, uintptr, uintptr, uintptr)       { panic("unreachable") }
