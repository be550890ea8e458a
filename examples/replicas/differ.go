package main

import "bytes"

// blockSize is four entries. rsync's blocks are larger, about the square root
// of the file's size, and so it sends more.
const blockSize = 64

// differing returns the number of bytes of a that cannot be copied from b in
// whole blocks, at any offset in a. Comparing byte with byte would not do,
// since one more entry shifts all that follows.
func differing(a, b []byte) (n int) {
	if bytes.Equal(a, b) {
		return 0
	}
	blocks := make(map[[blockSize]byte]bool, len(b)/blockSize)
	for ; len(b) >= blockSize; b = b[blockSize:] {
		blocks[[blockSize]byte(b)] = true
	}
	for len(a) >= blockSize {
		if blocks[[blockSize]byte(a)] {
			a = a[blockSize:]
		} else {
			a, n = a[1:], n+1
		}
	}
	return n + len(a)
}
