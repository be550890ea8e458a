// Package text holds the fast paths for keys that are strings: short ones as two
// words, the comparison of long ones, and pointer-free storage for both.
package text

import (
	"encoding/binary"
	"unsafe"

	"github.com/aviary/aviary/internal/base/cpu"
	"github.com/aviary/aviary/internal/base/inline"
)

// MaxShort is the length of the longest string that a Key holds in itself.
const MaxShort = 15

// A Key stands for a string in 16 bytes and no pointer. Two short strings are
// equal just when their Keys are. A long one's Key refers to a [Store].
//
//	                    A                             B, from its low byte
//	0 to 3 bytes     |  bytes 0, n/2 and n-1      |   | n |                            |
//	4 to 15 bytes    |  word 0   |  word d        |   | n | word n-4-d | word n-4      |
//	longer           |  hash     |  n             |   | 0xff |  | offset | chunk       |
//
// A word is the four bytes at that offset, and d is 4 from eight bytes up and 0
// below. Those words cover the string with no branch on its length and no read
// past its end. One of the others repeats the byte that n replaces.
type Key struct{ A, B uint64 }

const longMark = 0xff

// Long reports whether k refers to a Store.
func (k Key) Long() bool { return uint8(k.B) == longMark }

func word(p unsafe.Pointer, offset int) uint64 {
	if cpu.UnalignedLoads { // those machines are little-endian, and this inlines more cleanly
		return uint64(*(*uint32)(unsafe.Add(p, offset)))
	}
	return uint64(binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(p, offset))[:]))
}

// Load64 returns the eight bytes at an offset, little-endian.
func Load64(p unsafe.Pointer, offset int) uint64 {
	if cpu.UnalignedLoads {
		return *(*uint64)(unsafe.Add(p, offset))
	}
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(p, offset))[:])
}

func octet(p unsafe.Pointer, offset int) uint64 { return uint64(*(*byte)(unsafe.Add(p, offset))) }

// Short returns the Key of a string of up to MaxShort bytes. It is the same on
// every architecture.
func Short(s string) (k Key) {
	inline.Do1(func() {
		if p, n := unsafe.Pointer(unsafe.StringData(s)), len(s); n >= 4 {
			d := n >> 1 & 4
			k = Key{word(p, 0) | word(p, d)<<32, word(p, n-4-d)&^0xff | word(p, n-4)<<32 | uint64(n)}
		} else if n > 0 {
			k = Key{octet(p, 0) | octet(p, n>>1)<<8 | octet(p, n-1)<<16, uint64(n)}
		}
	})
	return k
}

// unpack writes the string of a short Key at p, and returns its length. It may
// overwrite the rest of the MaxShort bytes there.
func (k Key) unpack(p unsafe.Pointer) (n int) {
	inline.Do1(func() {
		n = int(k.B & MaxShort)
		d, last := n>>1&4, max(n-4, 0)
		putWord(p, last-d, k.B) // first, so that its n is overwritten
		putWord(p, last, k.B>>32)
		putWord(p, d, k.A>>32)
		putWord(p, 0, k.A)
	})
	return n
}

func putWord(p unsafe.Pointer, offset int, w uint64) {
	if cpu.UnalignedLoads {
		*(*uint32)(unsafe.Add(p, offset)) = uint32(w)
	} else {
		binary.LittleEndian.PutUint32((*[4]byte)(unsafe.Add(p, offset))[:], uint32(w))
	}
}
