package text

import (
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/inline"
)

// EqualShort reports whether r is s, which is no longer than MaxShort. It reads
// the words that Short does.
func EqualShort(r, s string) (equal bool) {
	inline.Do1(func() {
		switch a, b, n := unsafe.Pointer(unsafe.StringData(r)), unsafe.Pointer(unsafe.StringData(s)), len(s); {
		case len(r) != n:
		case n >= 4:
			d := n >> 1 & 4
			equal = word(a, 0) == word(b, 0) && word(a, d) == word(b, d) && word(a, n-4-d) == word(b, n-4-d) && word(a, n-4) == word(b, n-4)
		default:
			equal = n == 0 || octet(a, 0) == octet(b, 0) && octet(a, n>>1) == octet(b, n>>1) && octet(a, n-1) == octet(b, n-1)
		}
	})
	return equal
}

// maxInline is the length past which the runtime's vectors repay a call.
const maxInline = 128

// EqualLong reports whether r is s, which is longer than MaxShort.
//
// The runtime compares the last 64 bytes of two strings in a loop of words, whose
// exit is mispredicted when lengths vary. This takes overlapping blocks, and
// branches at the lengths where the runtime's hash has just done so.
func EqualLong(r, s string) (equal bool) {
	inline.Do1(func() {
		a, b, n := unsafe.Pointer(unsafe.StringData(r)), unsafe.Pointer(unsafe.StringData(s)), len(s)
		switch {
		case len(r) != n:
		case !cpu.UnalignedLoads || n > maxInline:
			equal = r == s
		case n <= 32:
			equal = same16(a, b, 0) && same16(a, b, n-16)
		case n <= 64:
			equal = same32(a, b, 0) && same32(a, b, n-32)
		default:
			equal = same32(a, b, 0) && same32(a, b, 32) && same32(a, b, n-64) && same32(a, b, n-32)
		}
	})
	return equal
}

func same16(a, b unsafe.Pointer, offset int) bool {
	return *(*[16]byte)(unsafe.Add(a, offset)) == *(*[16]byte)(unsafe.Add(b, offset))
}

func same32(a, b unsafe.Pointer, offset int) bool {
	return same16(a, b, offset) && same16(a, b, offset+16)
}
