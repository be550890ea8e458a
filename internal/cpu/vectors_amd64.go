//go:build !purego

package cpu

// BestVectors returns the widest instructions that both the processor and the
// operating system support.
func BestVectors() Vectors {
	const (
		osxsave  = 1 << 27               // leaf 1, ECX
		avx2     = 1 << 5                // leaf 7, EBX
		avx512   = 1<<16 | 1<<17 | 1<<30 // leaf 7, EBX
		ymmSaved = 1<<1 | 1<<2           // XCR0
		zmmSaved = 1<<5 | 1<<6 | 1<<7    // XCR0
	)
	highestLeaf, _, _ := cpuid(0)
	if _, _, ecx := cpuid(1); highestLeaf < 7 || ecx&osxsave == 0 {
		return NoVectors
	}
	_, ebx, _ := cpuid(7)
	switch saved := xcr0(); {
	case ebx&avx2 == 0 || saved&ymmSaved != ymmSaved:
		return NoVectors
	case ebx&avx512 != avx512 || saved&zmmSaved != zmmSaved:
		return AVX2
	}
	return AVX512
}

func cpuid(leaf uint32) (eax, ebx, ecx uint32)
func xcr0() uint32
