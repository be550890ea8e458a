//go:build !purego

package cpu

import "golang.org/x/sys/cpu"

// BestVectors returns the widest instructions that the processor and the operating
// system support, and that GODEBUG has not turned off.
func BestVectors() Vectors {
	switch x := &cpu.X86; {
	case !x.HasAVX2:
		return NoVectors
	case x.HasAVX512 && x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW:
		return AVX512
	}
	return AVX2
}
