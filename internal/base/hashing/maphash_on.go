//go:build !purego

package hashing

import "hash/maphash"

// SoundComparable reports whether maphash.Comparable may be used. Its version
// for the purego tag in Go 1.26 panics on a nil interface and hashes blank fields.
const SoundComparable = true

// escapePointers makes the compiler put on the heap whatever key points to, unless
// its only pointers are strings. Comparable has to, since it hashes addresses.
func escapePointers[K comparable](key K) {
	if never {
		maphash.Comparable(maphash.Seed{}, key)
	}
}
